//! The deltas of item variation stores.

use read_fonts::tables::variations::ItemVariationStore;
use read_fonts::{FontData, FontRead};

use super::cursor::{Rescaler, whole};
use crate::font::MOST_REGIONS;
use crate::font::store::regions;
use crate::outline::varied::Region;

/// The bit which says that deltas take four and two bytes, and not two and one.
const LONG_WORDS: usize = 0x8000;

/// The pairs of regions that count as one field against the limit of work. A real store has few such pairs for its
/// size.
const SHARES_IN_STEP: usize = 256;

/// A row of a store.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct DeltaRow {
    outer: usize,
    inner: usize,
}

/// A delta, and the field that it came from.
struct ScaledDelta {
    at: usize,
    size: usize,
    value: i32,
}

/// `HVAR` or `VVAR`.
pub(super) fn advances(table: &mut Rescaler) -> Option<()> {
    table.follow_wide(0, 4, 4, |table, at| store(table, at, &[]))
}

/// `MVAR`. The slopes of carets and the sizes of `gasp` are no lengths.
pub(super) fn metrics(table: &mut Rescaler) -> Option<()> {
    let (size, count) = (table.word(6)?, table.word(8)?);
    let (mut lengths, mut others) = (vec![], vec![]);
    table.each(12, count, size, |table, at| {
        let row = DeltaRow { outer: table.word(at + 4)?, inner: table.word(at + 6)? };
        let tag = table.source(at)?.first_chunk::<4>()?;
        let is_length = !matches!(tag, b"hcrs" | b"hcrn" | b"vcrs" | b"vcrn" | [b'g', b's', b'p', _]);
        if is_length { &mut lengths } else { &mut others }.push(row);
        Some(())
    })?;
    others.dedup();
    table.spend(lengths.len() * others.len() / 8)?;
    lengths.iter().all(|row| !others.contains(row)).then_some(())?;
    table.follow(0, 10, |table, at| store(table, at, &others))
}

/// Scales every row but the `kept` ones.
pub(super) fn store(table: &mut Rescaler, at: usize, kept: &[DeltaRow]) -> Option<()> {
    let all = regions(&ItemVariationStore::read(FontData::new(table.source(at)?)).ok()?)?;
    for outer in 0..table.word(at + 6)? {
        let is_kept = |inner: usize| kept.contains(&DeltaRow { outer, inner });
        let link = at + 8 + 4 * outer;
        table.follow_wide(at, link, 4, |table, data| {
            let scaled = rows(table, data, &all, is_kept)?;
            if table.factor < 1.0 { put_in_place(table, &scaled) } else { put_wider(table, data, &scaled, link, at) }
        })?;
    }
    Some(())
}

/// Each delta makes up for the rounding of those that reach its peak, so that errors do not add up at a master.
fn rows(table: &mut Rescaler, at: usize, all: &[Region], is_kept: impl Fn(usize) -> bool) -> Option<Vec<ScaledDelta>> {
    let (count, words) = (table.word(at)?, table.word(at + 2)?);
    let columns = table.word(at + 4).filter(|&columns| columns <= MOST_REGIONS)?;
    let own: Vec<&Region> =
        (0..columns).map(|column| all.get(table.word(at + 6 + 2 * column)?)).collect::<Option<_>>()?;
    let (narrow, words) = (if words & LONG_WORDS == 0 { 1 } else { 2 }, (words & !LONG_WORDS).min(columns));
    table.spend(columns * columns / SHARES_IN_STEP)?;
    let mut order: Vec<usize> = (0..columns).collect();
    order.sort_by_key(|&column| own[column].0.iter().filter(|tent| tent.is_active()).count());
    let shares = |column: usize| Vec::from_iter(own.iter().map(|other| other.scalar(&own[column].peak())));
    let shares: Vec<Vec<f64>> = (0..columns).map(shares).collect();
    let mut scaled = vec![];
    for inner in (0..count).filter(|_| columns > 0) {
        let (row, mut errors) = (at + 6 + 2 * columns + inner * narrow * (columns + words), vec![0.0; columns]);
        for &column in &order {
            let (at, size) =
                (row + narrow * (column + column.min(words)), if column < words { 2 * narrow } else { narrow });
            let exact = table.signed(at, size)? as f64 * if is_kept(inner) { 1.0 } else { table.factor };
            let carried: f64 = errors.iter().zip(&shares[column]).map(|(error, share)| error * share).sum();
            let value = if exact == 0.0 { 0 } else { whole(exact - carried) };
            errors[column] = f64::from(value) - exact;
            scaled.push(ScaledDelta { at, size, value });
        }
    }
    scaled.sort_by_key(|delta| delta.at);
    Some(scaled)
}

fn put_in_place(table: &mut Rescaler, deltas: &[ScaledDelta]) -> Option<()> {
    let put = |&ScaledDelta { at, size, value }: &ScaledDelta| {
        let most = 1 << (8 * size - 1);
        table.put(at, size, i64::from(value).clamp(-most, most - 1), -most..most)
    };
    deltas.iter().try_for_each(put)
}

/// Larger deltas may not fit their bytes. So the rows at `data` are stored again after the table, in words, and the
/// offset at `link` from `base` is turned to them.
fn put_wider(table: &mut Rescaler, data: usize, deltas: &[ScaledDelta], link: usize, base: usize) -> Option<()> {
    let (start, columns) = (table.scaled.len(), table.word(data + 4)?);
    let header = table.source(data)?.get(..6 + 2 * columns)?;
    table.scaled.extend(header);
    for delta in deltas {
        table.scaled.extend(i16::try_from(delta.value).ok()?.to_be_bytes());
    }
    table.put(start + 2, 2, columns as i64, 0..LONG_WORDS as i64)?;
    table.put(link, 4, (start - base) as i64, 0..1 << 32)
}
