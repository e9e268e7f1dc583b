// cargo build --profile dist --lib --target wasm32-unknown-unknown
// node example.mjs target/wasm32-unknown-unknown/dist/smirnov.wasm
import { readFileSync } from "node:fs";

const library = (await WebAssembly.instantiate(readFileSync(process.argv[2]))).instance.exports;
const [TWO_SIDED, AUTO_TIES] = [0, 2];

// A call may grow the memory, which empties every earlier view of it. So a view is made anew for each use.
const view = (pointer, length) => new Float64Array(library.memory.buffer, pointer >>> 0, length);

// Copies the arrays into the module, passes their pointers to `call`, and frees them.
function withArrays(arrays, call) {
  const pointers = arrays.map((values) => library.smirnov_malloc(8 * values.length));
  try {
    if (pointers.includes(0)) throw new RangeError("out of memory");
    arrays.forEach((values, k) => view(pointers[k], values.length).set(values));
    return call(...pointers);
  } finally {
    pointers.forEach((pointer) => library.smirnov_free(pointer));
  }
}

export function twoSamplePValue(a, b) {
  // An outcome has the room of eight doubles, and the second is the p-value.
  return withArrays([a, b, new Float64Array(8)], (first, second, outcome) => {
    const status = library.smirnov_test_two_samples(first, a.length, second, b.length, TWO_SIDED, AUTO_TIES, outcome);
    if (status !== 0) throw new RangeError("the samples cannot be tested");
    return view(outcome, 2)[1];
  });
}

withArrays([new Float64Array(3)], (results) => {
  library.smirnov_sf_cdf_pdf(10, 0.3, results, results + 8, results + 16);
  console.log(view(results, 3)[0]);
});
console.log(library.smirnovi(1_000_000, 0.05));
console.log(twoSamplePValue([1, 2], [3, 4, 5]));
