export { Type as OldType } from "npm:@sinclair/typebox@0.34.52";
