//! Spells cells a column at a time into slots of one size, then weaves the columns into rows.
//!
//! Each loop then does one thing, and a copy of a whole slot needs no call to `memcpy`.

use std::ops::Range;

use crate::data::Slot;

const SLOT_BYTES: usize = size_of::<Slot>();
const SHORT_TRAIL: usize = 16;

/// Some rows of one column, and the text that follows each of its cells.
#[derive(Default)]
pub struct Strand {
    pub trail: Vec<u8>,
    slots: Vec<Slot>,
    lengths: Vec<usize>,
    /// The cells that are too long for a slot, one after another.
    spill: Vec<u8>,
}

impl Strand {
    /// `quick` fills a row's slot and returns the length, or leaves the row to `general`.
    #[inline(always)]
    pub fn spell<T: Copy>(
        &mut self,
        cells: impl ExactSizeIterator<Item = T>,
        mut quick: impl FnMut(T, &mut Slot) -> Option<usize>,
        mut general: impl FnMut(T, &mut Vec<u8>),
    ) {
        self.slots.resize(cells.len(), [0; SLOT_BYTES]);
        self.lengths.resize(cells.len(), 0);
        self.spill.clear();
        for ((cell, slot), length) in cells.zip(&mut self.slots).zip(&mut self.lengths) {
            *length = match quick(cell, slot) {
                Some(length) => length,
                None => spill(&mut self.spill, slot, &mut |out| general(cell, out)),
            };
        }
    }
}

fn spill(spill: &mut Vec<u8>, slot: &mut Slot, write: &mut dyn FnMut(&mut Vec<u8>)) -> usize {
    let start = spill.len();
    write(spill);
    let length = spill.len() - start;
    if let Some(room) = slot.get_mut(..length) {
        room.copy_from_slice(&spill[start..]);
        spill.truncate(start);
    }
    length
}

/// The stretches of rows to spell at once, so that their slots stay in the nearest cache.
pub fn blocks(rows: usize, columns: usize) -> impl Iterator<Item = Range<usize>> {
    let step = (512 / columns.max(1)).max(16);
    (0..rows).step_by(step).map(move |start| start..rows.min(start + step))
}

/// Appends the rows that the strands hold.
pub fn weave(strands: &[Strand], out: &mut Vec<u8>) {
    struct Reader<'a> {
        slots: &'a [Slot],
        lengths: &'a [usize],
        spill: &'a [u8],
        trail: &'a [u8],
        short_trail: [u8; SHORT_TRAIL],
    }
    let rows = strands.first().map_or(0, |strand| strand.lengths.len());
    let size = |strand: &Strand| strand.lengths.iter().sum::<usize>() + rows * strand.trail.len();
    let (mut at, end) = (out.len(), out.len() + strands.iter().map(size).sum::<usize>());
    out.resize(end + SLOT_BYTES + SHORT_TRAIL, 0);
    let mut readers: Vec<Reader<'_>> = strands
        .iter()
        .map(|Strand { trail, slots, lengths, spill }| {
            let short_trail = std::array::from_fn(|at| trail.get(at).copied().unwrap_or(0));
            Reader { slots, lengths, spill, trail, short_trail }
        })
        .collect();
    let text = out.as_mut_slice();
    for row in 0..rows {
        for reader in &mut readers {
            let length = reader.lengths[row];
            if length <= SLOT_BYTES && reader.trail.len() <= SHORT_TRAIL {
                let room = &mut text[at..at + SLOT_BYTES + SHORT_TRAIL];
                room[..SLOT_BYTES].copy_from_slice(&reader.slots[row]);
                room[length..length + SHORT_TRAIL].copy_from_slice(&reader.short_trail);
            } else {
                let in_slot = reader.slots[row].get(..length);
                let cell = in_slot.or_else(|| reader.spill.split_off(..length)).unwrap_or_default();
                text[at..][..length].copy_from_slice(cell);
                text[at + length..][..reader.trail.len()].copy_from_slice(reader.trail);
            }
            at += length + reader.trail.len();
        }
    }
    out.truncate(end);
}
