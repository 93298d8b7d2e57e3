import { Window } from "happy-dom";
import { installDom } from "./globals.js";

installDom(new Window({ url: "http://localhost/" }));
(await import("./specs.js")).declareSpecs("happy-dom");
