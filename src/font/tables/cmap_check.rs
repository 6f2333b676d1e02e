//! Whether browsers and Windows accept a character map. The rules are those of the OpenType Sanitizer.

use read_fonts::TableProvider;
use read_fonts::tables::cmap::{Cmap4, Cmap14, CmapSubtable, MapVariant, PlatformId, VariationSelector};

use super::{Tables, is_whole};

const LAST_CHARACTER: u32 = char::MAX as u32;
/// More subtables than there are encodings to use them for.
const MOST_SUBTABLES: usize = 32;

/// `glyphs` is the number of glyphs.
pub(crate) fn is_sound(tables: &Tables, glyphs: usize) -> bool {
    let (Ok(cmap), Some(bytes)) = (tables.cmap(), tables.get(b"cmap")) else { return false };
    let records = cmap.encoding_records();
    let keys = records.iter().map(|record| (record.platform_id() as u16, record.encoding_id()));
    if cmap.version() != 0 || records.len() > MOST_SUBTABLES || !keys.is_sorted() {
        return false;
    }
    let (mut extents, mut serves_windows) = (vec![], false);
    for record in records {
        let Ok(subtable) = record.subtable(cmap.offset_data()) else { return false };
        let start = record.subtable_offset().to_u32() as usize;
        extents.push((start, start.saturating_add(length(&subtable))));
        let is_windows = record.platform_id() == PlatformId::Windows;
        serves_windows |= is_windows
            && matches!(
                (record.encoding_id(), &subtable),
                (0 | 1, CmapSubtable::Format4(_)) | (10, CmapSubtable::Format12(_) | CmapSubtable::Format13(_))
            );
        let is_read = is_windows || record.platform_id() == PlatformId::Unicode;
        if is_read && !has_sound_entries(&subtable, glyphs) {
            return false;
        }
    }
    extents.sort_unstable();
    extents.dedup();
    let lie_apart = extents.windows(2).all(|pair| pair[0].1 <= pair[1].0);
    let lie_within =
        extents.iter().all(|&(start, end)| 4 + 8 * records.len() <= start && start < end && end <= bytes.len());
    serves_windows && lie_apart && lie_within
}

/// The bytes that a subtable says it has.
fn length(subtable: &CmapSubtable) -> usize {
    match subtable {
        CmapSubtable::Format0(table) => table.length().into(),
        CmapSubtable::Format2(table) => table.length().into(),
        CmapSubtable::Format4(table) => table.length().into(),
        CmapSubtable::Format6(table) => table.length().into(),
        CmapSubtable::Format10(table) => table.length() as usize,
        CmapSubtable::Format12(table) => table.length() as usize,
        CmapSubtable::Format13(table) => table.length() as usize,
        CmapSubtable::Format14(table) => table.length() as usize,
        _ => 0,
    }
}

fn has_sound_entries(subtable: &CmapSubtable, glyphs: usize) -> bool {
    match subtable {
        CmapSubtable::Format4(table) => has_sound_segments(table, glyphs),
        CmapSubtable::Format12(table) => {
            let groups = table.groups();
            let last_glyph = |first: u32, codes: u32| first as usize + codes as usize;
            table.language() == 0
                && !groups.is_empty()
                && table.groups_byte_range().end <= table.length() as usize
                && are_in_order(groups.iter().map(|group| [group.start_char_code(), group.end_char_code()]))
                && groups.iter().all(|group| {
                    last_glyph(group.start_glyph_id(), group.end_char_code() - group.start_char_code()) < glyphs
                })
        }
        CmapSubtable::Format13(table) => {
            let groups = table.groups();
            are_in_order(groups.iter().map(|group| [group.start_char_code(), group.end_char_code()]))
                && groups.iter().all(|group| (group.glyph_id() as usize) < glyphs)
        }
        CmapSubtable::Format14(table) => has_sound_sequences(table, glyphs),
        _ => true,
    }
}

/// Ranges of characters, each by its first and its last.
fn are_in_order(mut ranges: impl Iterator<Item = [u32; 2]>) -> bool {
    let mut next = 0;
    ranges.all(|[first, last]| {
        let is_in_order = next <= first && first <= last && last <= LAST_CHARACTER;
        next = last.saturating_add(1);
        is_in_order
    })
}

fn has_sound_segments(table: &Cmap4, glyphs: usize) -> bool {
    let ranges = table.start_code().iter().zip(table.end_code()).map(|(first, last)| [first.get(), last.get()]);
    let (count, length) = (usize::from(table.seg_count_x2() / 2), usize::from(table.length()));
    let has_sound_header = table.language() == 0
        && table.seg_count_x2().is_multiple_of(2)
        && has_search_fields(table)
        && table.id_range_offsets().len() == count
        && table.id_range_offsets_byte_range().end <= length
        && table.offset_data().read_at::<u16>(table.reserved_pad_byte_range().start) == Ok(0);
    if !has_sound_header
        || ranges.clone().next_back() != Some([u16::MAX; 2])
        || !are_in_order(ranges.clone().map(|range| range.map(u32::from)))
    {
        return false;
    }
    let segments = ranges.zip(table.id_delta()).zip(table.id_range_offsets());
    segments.enumerate().all(|(segment, (([first, last], delta), offset))| {
        let offset = usize::from(offset.get());
        let glyph = |code: u16| {
            if offset == 0 {
                return Some(code.wrapping_add_signed(delta.get()));
            }
            // The offset counts from its own place.
            let at = table.id_range_offsets_byte_range().start + 2 * segment + offset + 2 * usize::from(code - first);
            if at + 2 > length {
                return None;
            }
            let stored = table.offset_data().read_at::<u16>(at).ok()?;
            Some(if stored == 0 { 0 } else { stored.max(stored.wrapping_add_signed(delta.get())) })
        };
        if !offset.is_multiple_of(2) {
            // Fontographer ends the table so, and every reader allows for it.
            return segment + 1 == count;
        }
        (first..=last).all(|code| glyph(code).is_some_and(|id| usize::from(id) < glyphs))
    })
}

/// Whether the three fields that speed up a search are those that follow from the number of segments.
fn has_search_fields(table: &Cmap4) -> bool {
    let Some(power) = (table.seg_count_x2() / 2).checked_ilog2() else { return false };
    let range = 2 << power;
    [table.search_range(), table.entry_selector(), table.range_shift()]
        == [range, power as u16, table.seg_count_x2() - range]
}

fn has_sound_sequences(table: &Cmap14, glyphs: usize) -> bool {
    let selectors = table.var_selector().iter().map(|record| [record.var_selector().to_u32(); 2]);
    let is_sound = |(base, _, variant): (u32, u32, MapVariant)| match variant {
        MapVariant::UseDefault => base <= LAST_CHARACTER,
        MapVariant::Variant(id) => {
            (1..=LAST_CHARACTER).contains(&base) && (1..glyphs).contains(&(id.to_u32() as usize))
        }
    };
    let has_whole_lists = |record: &VariationSelector| {
        record.default_uvs(table.offset_data()).is_none_or(|list| list.is_ok_and(|list| is_whole(&list)))
            && record.non_default_uvs(table.offset_data()).is_none_or(|list| list.is_ok_and(|list| is_whole(&list)))
    };
    is_whole(table)
        && table.var_selector().iter().all(has_whole_lists)
        && are_in_order(selectors)
        && table.iter().take(LAST_CHARACTER as usize).all(is_sound)
}
