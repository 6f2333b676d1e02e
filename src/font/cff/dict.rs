//! DICT data. A two-byte operator is written as `0x0C00` plus its second byte.

pub const VERSION: u16 = 0;
pub const NOTICE: u16 = 1;
pub const FULL_NAME: u16 = 2;
pub const FAMILY_NAME: u16 = 3;
pub const WEIGHT: u16 = 4;
pub const FONT_BBOX: u16 = 5;
pub const CHARSET: u16 = 15;
pub const CHARSTRINGS: u16 = 17;
pub const PRIVATE: u16 = 18;
pub const SUBRS: u16 = 19;
pub const DEFAULT_WIDTH: u16 = 20;
pub const NOMINAL_WIDTH: u16 = 21;
pub const VARIATION_STORE: u16 = 24;
pub const COPYRIGHT: u16 = 0x0C00;
pub const IS_FIXED_PITCH: u16 = 0x0C01;
pub const ITALIC_ANGLE: u16 = 0x0C02;
pub const UNDERLINE_POSITION: u16 = 0x0C03;
pub const UNDERLINE_THICKNESS: u16 = 0x0C04;
pub const FONT_MATRIX: u16 = 0x0C07;
pub const ROS: u16 = 0x0C1E;
pub const CID_COUNT: u16 = 0x0C22;
pub const FD_ARRAY: u16 = 0x0C24;
pub const FD_SELECT: u16 = 0x0C25;
pub const FONT_NAME: u16 = 0x0C26;

pub const BLUE_VALUES: u16 = 6;
pub const OTHER_BLUES: u16 = 7;
pub const STD_HW: u16 = 10;
pub const STD_VW: u16 = 11;
pub const PAINT_TYPE: u16 = 0x0C05;
pub const STEM_SNAP_H: u16 = 0x0C0C;
pub const STEM_SNAP_V: u16 = 0x0C0D;
pub const LANGUAGE_GROUP: u16 = 0x0C11;
const BLEND: u16 = 23;
pub const BLUE_SCALE: u16 = 0x0C09;

/// Whether an operator of a Private DICT serves hinting.
pub(super) fn is_hint(op: u16) -> bool {
    matches!(op, 6..=11 | 0x0C09..=0x0C0E | 0x0C11 | 0x0C12)
}

#[derive(Default)]
pub(crate) struct Dict(pub Vec<u8>);

impl Dict {
    pub fn put(&mut self, op: u16, operands: &[f64]) {
        operands.iter().for_each(|&value| self.number(value));
        self.operator(op);
    }

    /// The matrix of an em, unless it is the default one.
    pub(super) fn font_matrix(&mut self, units_per_em: u16) {
        let scale = 1.0 / f64::from(units_per_em);
        if units_per_em != 1000 {
            self.put(FONT_MATRIX, &[scale, 0.0, 0.0, scale, 0.0, 0.0]);
        }
    }

    /// An array, stored as differences. An empty one is left out.
    pub fn deltas(&mut self, op: u16, values: &[f64]) {
        if !values.is_empty() {
            self.put(op, &values.iter().scan(0.0, |last, &v| Some(v - std::mem::replace(last, v))).collect::<Vec<_>>());
        }
    }

    /// A CFF2 array, stored as differences. `layers` has the default array, and then its deltas for each region.
    pub fn blended(&mut self, op: u16, layers: &[Vec<f64>]) {
        let step = |layer: &Vec<f64>, index: usize| layer[index] - index.checked_sub(1).map_or(0.0, |last| layer[last]);
        for index in 0..layers[0].len() {
            let varies = layers[1..].iter().any(|layer| step(layer, index) != 0.0);
            layers.iter().take(if varies { layers.len() } else { 1 }).for_each(|layer| self.number(step(layer, index)));
            if varies {
                self.put(BLEND, &[1.0]);
            }
        }
        if !layers[0].is_empty() {
            self.operator(op);
        }
    }

    /// Operands of a fixed size, so that the DICT's length does not depend on them.
    pub(super) fn offsets(&mut self, op: u16, operands: &[usize]) {
        for &value in operands {
            self.0.push(29);
            self.0.extend((value as u32).to_be_bytes());
        }
        self.operator(op);
    }

    fn operator(&mut self, op: u16) {
        self.0.extend(&op.to_be_bytes()[usize::from(op < 256)..]);
    }

    fn number(&mut self, value: f64) {
        if value.fract() != 0.0 {
            let text = format!("{value:.12}");
            let nibble = |c: u8| match c {
                b'.' => 10,
                b'-' => 14,
                digit => digit & 15,
            };
            let nibbles: Vec<u8> = text.trim_end_matches('0').bytes().map(nibble).chain([15, 15]).collect();
            self.0.push(30);
            self.0.extend(nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]));
        } else if value.abs() <= 32767.0 {
            super::operands::integer(&mut self.0, value as i16);
        } else {
            self.0.push(29);
            self.0.extend((value as i32).to_be_bytes());
        }
    }
}

/// Each entry's operator, and its bytes with the operands.
pub(crate) fn split(mut data: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let mut at = 0;
        let (op, length) = loop {
            at += match *data.get(at)? {
                12 => break (0x0C00 | u16::from(*data.get(at + 1)?), at + 2),
                op @ ..=27 => break (op.into(), at + 1),
                28 => 3,
                29 => 5,
                30 => 2 + data[at + 1..].iter().position(|byte| byte & 15 == 15)?,
                247..=254 => 2,
                _ => 1,
            };
        };
        data.split_off(..length).map(|entry| (op, entry))
    })
}

/// The numbers of one entry.
pub(crate) fn operands(mut entry: &[u8]) -> Vec<f64> {
    let mut next = || {
        let first = *entry.split_off_first()?;
        let mut take = |count: usize| entry.split_off(..count);
        Some(match first {
            28 => i16::from_be_bytes(take(2)?.try_into().ok()?).into(),
            29 => i32::from_be_bytes(take(4)?.try_into().ok()?).into(),
            30 => {
                const NIBBLES: [&str; 16] =
                    ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", ".", "E", "E-", "", "-", ""];
                let bytes = entry.split_off(..=entry.iter().position(|byte| byte & 15 == 15)?)?;
                bytes
                    .iter()
                    .flat_map(|byte| [byte >> 4, byte & 15])
                    .map(|nibble| NIBBLES[usize::from(nibble)])
                    .collect::<String>()
                    .parse()
                    .ok()?
            }
            32..=246 => f64::from(first) - 139.0,
            247..=250 => f64::from(first - 247) * 256.0 + f64::from(take(1)?[0]) + 108.0,
            251..=254 => -f64::from(first - 251) * 256.0 - f64::from(take(1)?[0]) - 108.0,
            _ => return None,
        })
    };
    std::iter::from_fn(&mut next).collect()
}
