//! Instances of a variable font.

use glyphfit::kurbo::Shape;
use read_fonts::TableProvider;

use crate::fonts::*;
use crate::support::*;

/// From weight 400 to 900 the triangle's right corner and its advance grow by 100, and its kerning by -40.
pub fn font_with_axis() -> Vec<u8> {
    let axis = [&b"wght"[..], &words(&[400, 0, 400, 0, 900, 0, 0, 256])].concat();
    let variation =
        [words(&[1, 10, 17, 0xA000, 0x4000]), vec![0, 6, 0, 0, 100, 0, 100, 0, 0, 6, 0, 0, 0, 0, 0, 0, 0, 0]].concat();
    let store = words(&[1, 0, 12, 1, 0, 22, 1, 1, 0, 0x4000, 0x4000, 1, 1, 1, 0, -40]);
    // One pair set whose one record has an advance and the index of its deltas.
    let lookup = words(&[2, 0, 1, 8, 1, 12, 0x44, 0, 1, 18, 1, 1, 1, 1, 1, -10, 8, 0, 0, 0x8000]);
    let name = [
        words(&[0, 2, 30, 3, 1, 0x409, 1, 4, 0, 3, 1, 0x409, 257, 10, 4]),
        "VfBlack".encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
    .concat();
    let tables = [
        (b"fvar", [words(&[1, 0, 16, 2, 1, 20, 1, 8]), axis, words(&[257, 0, 900, 0])].concat()),
        (b"gvar", [words(&[1, 0, 1, 0, 0, 0, 2, 0, 0, 26, 0, 0, 14]), variation].concat()),
        (b"GDEF", [words(&[1, 3, 0, 0, 0, 0, 0, 0, 18]), store].concat()),
        (b"GPOS", [words(&[1, 0, 10, 12, 14, 0, 0, 1, 4]), lookup].concat()),
        (b"name", name),
    ];
    true_type(1000, &[vec![], triangle()], &tables)
}

#[test]
fn a_wrong_instance_is_refused_with_the_choices() {
    let folder = Folder::with(&[("a.ttf", &font_with_axis())]);
    folder.refuses("fit a.ttf -o a.otf --instance Thin", &["a.ttf", "wght 400 to 900", "Black"]);
    folder.refuses("fit a.ttf -o a.otf --instance wght=950", &["not within"]);
    folder.refuses("fit a.ttf -o a.otf --instance wdth=100", &["no axis"]);
}

#[test]
fn outlines_advances_and_kerning_are_those_of_the_instance() {
    let folder = Folder::with(&[("a.ttf", &font_with_axis())]);
    for (instance, style, share) in [("wght=650", "Vf wght650", 0.5), ("black", "Vf Black", 1.0)] {
        folder.run(&format!("fit a.ttf -o a.otf --instance {instance}"));
        let result = folder.read("a.otf");
        let advance = font(&result).hmtx().unwrap().advance(1u32.into()).unwrap();
        assert_eq!(
            [outline(&result, 1).bounding_box().x1, advance.into(), kerning(&result, 1, 1).into()],
            [300.0 + 100.0 * share, 600.0 + 100.0 * share, -10.0 - 40.0 * share]
        );
        assert_eq!(
            (name_entry(&result, 4), f64::from(font(&result).os2().unwrap().us_weight_class())),
            (style.into(), 400.0 + 500.0 * share)
        );
        assert!(
            table(&result, b"fvar").or(table(&result, b"gvar")).is_none()
                && font(&result).gdef().unwrap().item_var_store().is_none()
        );
    }
}
