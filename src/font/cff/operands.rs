//! The numbers and operators of a charstring.

pub(super) const CALL_LOCAL: u8 = 10;
pub(super) const RETURN: u8 = 11;
pub(super) const END: u8 = 14;
pub(super) const VS_INDEX: u8 = 15;
pub(super) const ESCAPE: u8 = 12;
pub(super) const BLEND: u8 = 16;
pub(super) const HINT_MASK: u8 = 19;
pub(super) const COUNTER_MASK: u8 = 20;
/// `hstem` and `vstem`, and their forms for a glyph that has masks.
pub(super) const STEMS: [u8; 4] = [1, 3, 18, 23];

/// A mask's length follows from the stems before it. So until the subroutines are made, codes that we do not otherwise
/// write stand for `hintmask` with one to six bytes, and each token tells its own size.
pub(super) const SIZED_MASKS: [u8; 6] = [0, 2, 9, 12, 13, 17];
pub(super) const CALL_GLOBAL: u8 = 29;

/// CFF2's stack holds 513 numbers. One place is left for their count, and one for the number of a subroutine.
const BLEND_STACK: usize = 511;

pub(super) fn integer(out: &mut Vec<u8>, value: i16) {
    match value {
        -107..=107 => out.push((value + 139) as u8),
        108..=1131 => out.extend(((value - 108) as u16 + (247 << 8)).to_be_bytes()),
        -1131..=-108 => out.extend(((-value - 108) as u16 + (251 << 8)).to_be_bytes()),
        _ => out.extend([28, (value >> 8) as u8, value as u8]),
    }
}

pub(super) fn integer_size(value: i32) -> usize {
    1 + usize::from(value.abs() > 107) + usize::from(value.abs() > 1131)
}

/// The bytes in the operand or plain operator that starts with `first`.
pub(super) const fn plain_size(first: u8) -> usize {
    match first {
        28 => 3,
        247..=254 => 2,
        255 => 5,
        _ => 1,
    }
}

const TOKEN_SIZES: [u8; 256] = {
    let (mut sizes, mut index) = ([0; 256], 0);
    while index < sizes.len() {
        sizes[index] = plain_size(index as u8) as u8;
        index += 1;
    }
    index = 0;
    while index < SIZED_MASKS.len() {
        sizes[SIZED_MASKS[index] as usize] = 2 + index as u8;
        index += 1;
    }
    sizes
};

/// The bytes in the token of our own charstrings that starts with `first`.
#[inline]
pub(super) fn token_size(first: u8) -> usize {
    TOKEN_SIZES[usize::from(first)].into()
}

fn number(out: &mut Vec<u8>, fixed: i32) {
    if fixed & 0xFFFF == 0 {
        integer(out, (fixed >> 16) as i16);
    } else {
        out.push(255);
        out.extend(fixed.to_be_bytes());
    }
}

/// A charstring that is being written. Each operand has a default, and a delta for each region.
pub(super) struct Program {
    pub bytes: Vec<u8>,
    /// One more than the number of regions.
    layers: usize,
    /// The operands of the coming operator in 16.16, if they may have deltas.
    pending: Vec<i32>,
}

impl Program {
    pub fn new(layers: usize) -> Self {
        Self { bytes: vec![], layers, pending: vec![] }
    }

    pub fn operand(&mut self, value: impl Fn(usize) -> i32) {
        if self.layers == 1 {
            number(&mut self.bytes, value(0))
        } else {
            self.pending.extend((0..self.layers).map(value))
        }
    }

    pub fn operator(&mut self, operator: u8) {
        self.flush();
        self.bytes.push(operator);
    }

    /// Writes the pending operands. Neighbours that vary share a blend.
    pub fn flush(&mut self) {
        let operands: Vec<&[i32]> = self.pending.chunks(self.layers).collect();
        let varies =
            |index: usize| operands.get(index).is_some_and(|operand| operand[1..].iter().any(|&delta| delta != 0));
        let mut first = 0;
        while first < operands.len() {
            // The single zero delta of a font with one region is cheaper than another blend.
            let joins = |&index: &usize| varies(index) || (self.layers == 2 && index > first && varies(index + 1));
            let count = (first..operands.len()).take((BLEND_STACK - first) / self.layers).take_while(joins).count();
            let run = &operands[first..first + count.max(1)];
            run.iter().for_each(|operand| number(&mut self.bytes, operand[0]));
            if count > 0 {
                run.iter().flat_map(|operand| &operand[1..]).for_each(|&delta| number(&mut self.bytes, delta));
                integer(&mut self.bytes, count as i16);
                self.bytes.push(BLEND);
            }
            first += run.len();
        }
        self.pending.clear();
    }
}
