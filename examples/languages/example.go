// go run example.go
package main

// #cgo pkg-config: smirnov
// #include <smirnov.h>
import "C"

import (
	"fmt"
	"log"
)

func main() {
	var sf, cdf, pdf C.double
	C.smirnov_sf_cdf_pdf(10, 0.3, &sf, &cdf, &pdf)
	fmt.Println(sf)
	fmt.Println(C.smirnovi(1000000, 0.05))

	a, b := []C.double{1, 2}, []C.double{3, 4, 5}
	var outcome C.smirnov_outcome
	// cgo has no macros with braces, so a function sets the default options.
	var options C.smirnov_options
	C.smirnov_options_init(&options, C.sizeof_smirnov_options)
	if C.smirnov_test_two_samples_ex(&a[0], C.size_t(len(a)), &b[0], C.size_t(len(b)),
		C.SMIRNOV_TWO_SIDED, C.SMIRNOV_AUTO_TIES, &outcome, &options) != 0 {
		log.Fatal(C.GoString(options.error))
	}
	fmt.Println(outcome.p_value)
}
