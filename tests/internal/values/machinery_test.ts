import { EventEmitter } from "node:events";
import { createServer } from "node:http";
import { Socket } from "node:net";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { must } from "../../../assert/mod.ts";
import { show } from "../../../internal/values/inspect.ts";
import { spec } from "../../../spec/mod.ts";

class Sdk {
  config = { region: "north", credentials: () => "key" };
  send() {}
}
class Pool {
  idle = [1, 2];
  async query() {}
}
class Account {
  balance = 5;
  close() {}
}
class Cart {
  items = ["tea"];
  add = () => {};
}
class Orders {
  limit = 5;
  db = new Pool();
}

spec("show, when brief", (s) => {
  s.table({
    "[Function app]": () => express(),
    "[Hono]": () => new Hono(),
    "[Object with methods]": () => fastify(),
    "[Application]": () => new Koa(),
    "[Server]": () => createServer(),
    "[Socket]": () => new Socket(),
    "[EventEmitter]": () => new EventEmitter(),
    "[Sdk]": () => new Sdk(),
    "Orders { limit: 5, db: [Pool] }": () => new Orders(),
    "Account { balance: 5 }": () => new Account(),
    'Cart { items: ["tea"], add: [Function add] }': () => new Cart(),
    "{ port: 1, close: [Function close] }": () => ({ port: 1, close() {} }),
    "AbortSignal { aborted: true }": () => AbortSignal.abort(),
  }, (t, make) => must.endsWith(t.name, show(make(), 1000, { brief: true })));

  s.test("and only then", () => must.equal(show(new Pool()), "Pool { idle: [1, 2] }"));
});
