import { addDays, constructNow, formatISO, isSameYear, parse, transpose } from "date-fns";
import dayjs from "dayjs";
import { cloneDeep } from "lodash-es";
import { DateTime } from "luxon";
import { spec, virtualClock } from "../../mod.ts";

const DATE = new Date(2020, 1, 29, 12);

const uses = {
  "date-fns": () => [transpose(DATE, Date), addDays(DATE, 1), formatISO(parse("5", "d", DATE))],
  "dayjs": () => dayjs(DATE).add(1, "year").toDate(),
  "lodash": () => cloneDeep({ DATE }),
  "Luxon": () => DateTime.fromJSDate(DATE).plus({ days: 1 }).toJSDate(),
};

spec("a date library under a clock", (s) => {
  const outside = s.shared(() => Object.entries(uses).map(([name, use]) => [name, use()]));
  virtualClock(s, { now: "2027-06-01" });

  s.it("gives what it gives outside", (t) => {
    t.must.equal(Object.entries(uses).map(([name, use]) => [name, use()]), outside.get(t));
  });

  s.it("reads the virtual time through a date's constructor", (t) => {
    t.must.true(isSameYear(constructNow(DATE), new Date(2027, 5)));
  });
});
