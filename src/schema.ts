export { loose } from "./schema/loose.js";
