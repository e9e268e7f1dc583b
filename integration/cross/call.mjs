// node call.mjs MODULE EXPORT ARGUMENT...: prints the result. An argument that ends in n is a BigInt.
import { readFileSync } from "node:fs";

const [path, name, ...words] = process.argv.slice(2);
const { instance } = await WebAssembly.instantiate(readFileSync(path));
const result = instance.exports[name](...words.map((word) => (word.endsWith("n") ? BigInt(word.slice(0, -1)) : +word)));
console.log(typeof result === "bigint" ? BigInt.asUintN(64, result).toString(16).padStart(16, "0") : result);
