//! Copies the two faces that figures use out of typst-assets, so that the binary does not carry the others.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "plot")]
    for wanted in ["LibertinusSerif-Regular", "LibertinusSerif-Italic"] {
        let is_wanted = |data: &&[u8]| {
            ttf_parser::Face::parse(data, 0).is_ok_and(|face| {
                face.names().into_iter().any(|name| name.to_string().is_some_and(|name| name == wanted))
            })
        };
        let data = typst_assets::fonts().find(is_wanted).expect("typst-assets has Libertinus");
        let directory = std::env::var_os("OUT_DIR").expect("cargo sets it");
        std::fs::write(std::path::Path::new(&directory).join(wanted), data).expect("OUT_DIR is writable");
    }
}
