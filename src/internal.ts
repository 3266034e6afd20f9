export { catalogue } from "./algorithms/catalogue.js";
