//! The committed header is what cbindgen makes of the source.

use std::path::Path;
use std::{env, fs};

#[allow(dead_code, reason = "the header takes one of them")]
#[path = "../src/crossing/thresholds.rs"]
mod thresholds;

/// The first function of each section, and its title. The index in `cbindgen.toml` gives their numbers.
const SECTIONS: [(&str, &str); 14] = [
    ("smirnov_sf_cdf_pdf", "In cephes' shape: the one-sided distribution and the limit distribution"),
    ("smirnov_sf", "The one-sided distribution"),
    ("smirnov_sf_array", "The one-sided distribution over arrays"),
    ("smirnov_two_sided_sf", "The two-sided distribution"),
    ("smirnov_two_sample_sf", "The two-sample distribution"),
    ("smirnov_test_sample", "Tests of one sample or two"),
    ("smirnov_crossing", "Any bounds, and a null with jumps"),
    ("smirnov_test_two_histograms", "Two samples, from their counts or from their statistic"),
    ("smirnov_test_discrete", "A discrete null, by its probabilities"),
    ("smirnov_test_fitted", "Tests with fitted parameters"),
    ("smirnov_test_counted", "Any null: counts, p-values and critical values"),
    ("smirnov_ecdf_band", "Bands, power and the distance"),
    ("smirnov_options_init", "Options and warnings"),
    ("smirnov_infer_cells", "The rules for recorded values, for a binding"),
];

/// Where a function's comment starts.
fn start_of(header: &str, name: &str) -> usize {
    header[..header.find(&format!(" {name}(")).unwrap()].rfind("/**").unwrap()
}

/// Declares the array functions that a macro defines, each as a copy of `smirnov_sf_array`.
fn with_array_twins(mut header: String) -> String {
    let model = &header[start_of(&header, "smirnov_sf_array")..start_of(&header, "smirnov_sf_cdf_pdf_array")];
    let twins = |prefix: &str| {
        let functions = ["sf", "cdf", "pdf", "logsf", "logcdf", "logpdf", "isf", "ppf", "isf_log"];
        functions.map(|function| model.replace("smirnov_sf", &format!("{prefix}_{function}")))
    };
    let (one_sided, two_sided) = (twins("smirnov")[1..].concat(), twins("smirnov_two_sided").concat());
    header.insert_str(start_of(&header, "smirnov_sf_cdf_pdf_array"), &one_sided);
    header.insert_str(start_of(&header, "smirnov_two_sample_sf"), &two_sided);
    header
}

fn with_sections(mut header: String) -> String {
    for (number, (first, title)) in (1..).zip(SECTIONS) {
        let comment = start_of(&header, first);
        header.insert_str(comment, &format!("/* {:=<104} */\n\n", format!("==== {number}. {title} ")));
    }
    header
}

#[test]
fn header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    // C89 has no line comments.
    let generated = String::from_utf8(generated).unwrap().replace("// __cplusplus", "/* __cplusplus */");
    let generated = with_sections(with_array_twins(generated))
        .replace("@SNAP@", &format!("{:e}", thresholds::SNAP))
        .replace("@MAJOR@", env!("CARGO_PKG_VERSION_MAJOR"))
        .replace("@MINOR@", env!("CARGO_PKG_VERSION_MINOR"))
        .replace("@PATCH@", env!("CARGO_PKG_VERSION_PATCH"));

    let path = root.join("include/smirnov.h");
    if env::var_os("SMIRNOV_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == generated, "include/smirnov.h is stale: run `make header`");
}
