/** Ordinary component tests. They are imported once a DOM is in place. */

import { expect, match, spec, spy, stub, virtualClock } from "@testcase/testcase";
import * as matchers from "@testing-library/jest-dom/matchers";
import {
  act,
  cleanup,
  fireEvent,
  render,
  renderHook,
  screen,
  waitFor,
  waitForElementToBeRemoved,
  within,
} from "@testing-library/react";
import { userEvent } from "@testing-library/user-event";
import { createElement as h } from "react";
import * as app from "./components.js";

expect.extend(matchers);

const later = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

function componentTests(s) {
  const user = s.let(() => userEvent.setup());

  s.it("counts clicks", async (t) => {
    render(h(app.Counter));
    await user.get(t).dblClick(screen.getByRole("button"));
    t.expect(screen.getByRole("button")).toHaveTextContent("Count: 2");
  });

  s.it("submits what was typed", async (t) => {
    const onSubmit = spy(t);
    render(h(app.Login, { onSubmit }));
    await user.get(t).type(screen.getByLabelText("Name"), "Ada");
    await user.get(t).tab();
    t.expect(screen.getByLabelText("Password")).toHaveFocus();
    await user.get(t).keyboard("lovelace{Enter}");
    t.expect(screen.getByRole("form")).toHaveFormValues({ name: "Ada" });
    t.expect(onSubmit).toHaveBeenCalledWith({ name: "Ada", password: match.any(String) });
  });

  s.it("shows a validation error", async (t) => {
    const onSubmit = spy(t);
    render(h(app.Login, { onSubmit }));
    t.expect(screen.queryByRole("alert")).not.toBeInTheDocument();
    await user.get(t).click(screen.getByRole("button", { name: "Send" }));
    t.expect(await screen.findByRole("alert")).toBeVisible();
    t.expect(screen.getByLabelText("Password")).toBeInvalid();
    t.expect(onSubmit).not.toHaveBeenCalled();
  });

  s.it("enables a button by a checkbox", async (t) => {
    render(h(app.Order));
    t.expect(screen.getByRole("button")).toBeDisabled();
    await user.get(t).selectOptions(screen.getByRole("combobox"), "milk");
    await user.get(t).click(screen.getByRole("checkbox"));
    t.expect(screen.getByRole("combobox")).toHaveValue("milk");
    t.expect(screen.getByRole("checkbox")).toBeChecked();
    t.expect(screen.getByRole("button")).toBeEnabled();
  });

  s.it("loads data", async (t) => {
    stub(t, globalThis, "fetch", () => later(100, Response.json({ name: "Ada" })));
    render(h(app.Profile, { load: () => fetch("/user").then((reply) => reply.json()) }));
    t.expect(screen.getByText("Loading")).toBeInTheDocument();
    t.expect(await screen.findByRole("heading")).toHaveTextContent("Ada");
  });

  s.it("shows a failure to load", async (t) => {
    render(
      h(app.Profile, { load: () => later(100).then(() => Promise.reject(new Error("Gone"))) }),
    );
    await waitFor(() => t.expect(document.body).toHaveTextContent("Gone"));
  });

  s.it("searches once the typing has stopped", async (t) => {
    const search = spy(t, (text) => Promise.resolve([`${text} pot`, `${text} cup`]));
    render(h(app.Search, { search }));
    await user.get(t).type(screen.getByLabelText("Search"), "tea");
    t.expect(await within(screen.getByRole("list")).findAllByRole("listitem")).toHaveLength(2);
    t.expect(search).toHaveBeenLastCalledWith("tea");
  });

  s.it("hides a toast", async (t) => {
    render(h(app.Toast, { ms: 100 }));
    await waitForElementToBeRemoved(screen.getByRole("status"));
    t.expect(screen.queryByRole("status")).toBeNull();
  });

  s.it("opens a dialog in a portal, and closes it on Escape", async (t) => {
    const { container } = render(h(app.Help));
    await user.get(t).click(screen.getByText("Help"));
    t.expect(container).not.toContainElement(screen.getByRole("dialog"));
    t.expect(screen.getByText("Close")).toHaveFocus();
    await user.get(t).keyboard("{Escape}");
    t.expect(screen.queryByRole("dialog")).not.toBeInTheDocument();
  });

  s.it("takes a file", async (t) => {
    render(h(app.Upload));
    await user.get(t).upload(screen.getByLabelText("Photo"), new File(["a"], "tea.png"));
    t.expect(screen.getByRole("status")).toHaveTextContent("tea.png");
  });

  s.it("runs a form action", async (t) => {
    render(h(app.Subscribe, { save: (mail) => later(100, `Sent to ${mail}`) }));
    await user.get(t).type(screen.getByLabelText("Mail"), "a@b.c");
    await user.get(t).click(screen.getByRole("button"));
    t.expect(await screen.findByText("Sent to a@b.c")).toBeInTheDocument();
  });

  s.it("suspends", async (t) => {
    const promise = later(100, "Ready");
    await act(() => Promise.resolve(render(h(app.Deferred, { promise }))));
    t.expect(screen.getByText("Loading")).toBeInTheDocument();
    // Outside `act`, React delays the reveal with a `setTimeout` that it kept when it loaded.
    await act(() => promise);
    t.expect(screen.getByText("Ready")).toBeInTheDocument();
  });

  s.it("catches an error in a boundary", (t) => {
    const logged = stub(t, console, "error", () => {});
    render(h(app.Boundary, null, h(() => JSON.parse("{"))));
    t.expect(screen.getByRole("alert")).toHaveTextContent(/JSON/);
    t.expect(logged).toHaveBeenCalled();
  });

  s.it("stores a hook's value", (t) => {
    t.defer(() => localStorage.clear());
    const { result } = renderHook(() => app.useStored("drink"));
    act(() => result.current[1]("tea"));
    t.expect([result.current[0], localStorage.getItem("drink")]).toEqual(["tea", "tea"]);
  });

  s.it("says what is missing", async (t) => {
    render(h(app.Counter));
    await t.expect(screen.findByText("Total", {}, { timeout: 100 })).toReject(/Unable to find/);
    t.must.throws(() => t.expect(screen.getByRole("button")).toBeDisabled(), "<button>");
  });
}

export function declareSpecs(dom) {
  spec(`React under ${dom}`, { strict: true, timeout: 30_000 }, (s) => {
    s.after(cleanup);

    s.describe("in real time", componentTests);

    s.describe("on an automatic clock", (s) => {
      const clock = virtualClock(s, { auto: true });
      componentTests(s);

      s.it("waits a minute at once", async (t) => {
        render(h(app.Toast, { ms: 60_000 }));
        await waitForElementToBeRemoved(screen.getByRole("status"), { timeout: 61_000 });
        t.must.closeTo(clock.get(t).elapsed(), 60_000, 50);
      });
    });

    s.describe("on a manual clock", (s) => {
      const clock = virtualClock(s);
      const advance = (t, ms) => act(() => clock.get(t).advance(ms));

      s.it("ticks", async (t) => {
        render(h(app.Time));
        await advance(t, 90_000);
        t.expect(screen.getByRole("timer")).toHaveTextContent("00:01:30");
      });

      s.it("searches just when the delay is over", async (t) => {
        const search = spy(t, (text) => Promise.resolve([text]));
        render(h(app.Search, { search }));
        fireEvent.change(screen.getByLabelText("Search"), { target: { value: "tea" } });
        await advance(t, 299);
        t.must.notCalled(search);
        await advance(t, 1);
        t.expect(screen.getByRole("listitem")).toHaveTextContent("tea");
      });

      s.it("takes user events and findBy beside an advance", async (t) => {
        const search = spy(t, (text) => Promise.resolve([text]));
        const during = async (ms, work) => (await Promise.all([work, clock.get(t).advance(ms)]))[0];
        render(h(app.Search, { search }));
        await during(50, userEvent.type(screen.getByLabelText("Search"), "tea"));
        t.must.notCalled(search);
        t.expect(await during(500, screen.findByRole("listitem"))).toHaveTextContent("tea");
      });
    });
  });
}
