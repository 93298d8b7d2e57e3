import { JSDOM } from "jsdom";
import { installDom } from "./globals.js";

installDom(new JSDOM("", { url: "http://localhost/" }).window);
(await import("./specs.js")).declareSpecs("jsdom");
