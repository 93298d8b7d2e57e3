/** Small components of the usual kinds, written without JSX so that every runtime loads them. */

import {
  Component,
  createElement as h,
  Suspense,
  use,
  useActionState,
  useEffect,
  useState,
} from "react";
import { createPortal } from "react-dom";

const button = (label, props) => h("button", props, label);
const field = (label, props) => h("label", null, label, h("input", props));

export function Counter() {
  const [count, setCount] = useState(0);
  return button(`Count: ${count}`, { onClick: () => setCount(count + 1) });
}

export function Login({ onSubmit }) {
  const [error, setError] = useState("");
  const submit = (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(event.target));
    if (values.password.length < 4) setError("The password is too short.");
    else onSubmit(values);
  };
  return h(
    "form",
    { onSubmit: submit, "aria-label": "Log in" },
    field("Name", { name: "name" }),
    field("Password", { name: "password", type: "password", "aria-invalid": error !== "" }),
    error && h("p", { role: "alert" }, error),
    button("Send"),
  );
}

export function Order() {
  const [agreed, setAgreed] = useState(false);
  return h(
    "div",
    null,
    h("select", { "aria-label": "Drink" }, h("option", null, "tea"), h("option", null, "milk")),
    field("I agree", { type: "checkbox", onChange: (event) => setAgreed(event.target.checked) }),
    button("Order", { disabled: !agreed }),
  );
}

export function Profile({ load }) {
  const [view, setView] = useState(h("p", null, "Loading"));
  useEffect(() => {
    load().then(
      ({ name }) => setView(h("h1", null, name)),
      ({ message }) => setView(h("p", { role: "alert" }, message)),
    );
  }, [load]);
  return view;
}

export function Search({ search }) {
  const [text, setText] = useState("");
  const [found, setFound] = useState([]);
  useEffect(() => {
    if (!text) return;
    const timer = setTimeout(() => search(text).then(setFound), 300);
    return () => clearTimeout(timer);
  }, [text, search]);
  return h(
    "div",
    null,
    field("Search", { value: text, onChange: (event) => setText(event.target.value) }),
    h("ul", null, found.map((item) => h("li", { key: item }, item))),
  );
}

export function Toast({ ms }) {
  const [isShown, setShown] = useState(true);
  useEffect(() => {
    const timer = setTimeout(() => setShown(false), ms);
    return () => clearTimeout(timer);
  }, [ms]);
  return isShown && h("p", { role: "status" }, "Saved");
}

export function Time() {
  const [now, setNow] = useState(new Date());
  useEffect(() => {
    const timer = setInterval(() => setNow(new Date()), 1000);
    return () => clearInterval(timer);
  }, []);
  return h("p", { role: "timer" }, now.toISOString().slice(11, 19));
}

export function Help() {
  const [isOpen, setOpen] = useState(false);
  const onKeyDown = ({ key }) => key === "Escape" && setOpen(false);
  const dialog = h("div", { role: "dialog", onKeyDown }, button("Close", { autoFocus: true }));
  return h(
    "div",
    null,
    button("Help", { onClick: () => setOpen(true) }),
    isOpen && createPortal(dialog, document.body),
  );
}

export function Upload() {
  const [name, setName] = useState("");
  const onChange = (event) => setName(event.target.files[0].name);
  return h(
    "div",
    null,
    field("Photo", { type: "file", onChange }),
    h("p", { role: "status" }, name),
  );
}

export function Subscribe({ save }) {
  const [result, action] = useActionState((_, form) => save(form.get("mail")), "");
  return h(
    "form",
    { action },
    field("Mail", { name: "mail" }),
    button("Subscribe"),
    h("p", null, result),
  );
}

const Text = ({ promise }) => h("p", null, use(promise));

export function Deferred({ promise }) {
  return h(Suspense, { fallback: "Loading" }, h(Text, { promise }));
}

export class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    const { error } = this.state;
    return error ? h("p", { role: "alert" }, error.message) : this.props.children;
  }
}

export function useStored(key) {
  const [value, setValue] = useState(localStorage.getItem(key));
  return [value, (next) => (localStorage.setItem(key, next), setValue(next))];
}
