//! The allocator. Its books are in Rust memory, out of reach of POKE and of dangling references.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, VecDeque};

use super::raw::{self, Locked, NULL_ZONE};
use super::shape::Shape;
use crate::failure::fail;

/// The arena is handed out in chunks: each holds blocks of one size, or is part of one large block.
const CHUNK: usize = NULL_ZONE as usize;
const LARGEST_SMALL: usize = CHUNK / 2;
const CLASS_COUNT: usize = size_class(LARGEST_SMALL).0 + 1;
/// Debug builds leave this many disposed blocks of each size unused, to catch their use.
const QUARANTINE: usize = if cfg!(debug_assertions) { 64 } else { 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// A variable, or memory the runtime owns.
    Declared,
    /// Made by NEW.
    New,
    /// DISPOSE is running its destructors.
    Disposing,
    Disposed,
    /// A variable that has gone out of scope.
    Ended,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(crate) address: u32,
    pub(crate) size: u32,
    pub(crate) shape: &'static Shape,
    pub(crate) state: State,
}

enum Chunk {
    Unused,
    Small {
        class: usize,
        stride: u32,
        blocks: Vec<Block>,
    },
    Large(Block),
    /// A later chunk of the large block that starts at this chunk.
    Continued(usize),
}

struct SizeClass {
    /// The chunk that may have room left.
    open: usize,
    free: VecDeque<u32>,
    quarantined: VecDeque<u32>,
}

struct Heap {
    /// The first chunk is the null zone.
    chunks: Vec<Chunk>,
    classes: [SizeClass; CLASS_COUNT],
    /// First chunk and length of each run of free chunks.
    free_runs: BTreeMap<usize, usize>,
}

static HEAP: Locked<RefCell<Heap>> = Locked::new(RefCell::new(Heap::new()));

#[inline]
fn heap() -> RefMut<'static, Heap> {
    HEAP.get().borrow_mut()
}

/// The class and the block size for a request: steps of 16 to 128, then four steps a doubling.
const fn size_class(size: usize) -> (usize, usize) {
    let last = size.saturating_sub(1);
    if last < 128 {
        return (last / 16, (last / 16 + 1) * 16);
    }
    let shift = last.ilog2() as usize - 2;
    let step = last >> shift;
    (8 + (shift - 5) * 4 + (step - 4), (step + 1) << shift)
}

impl Heap {
    const fn new() -> Self {
        const EMPTY: SizeClass = SizeClass {
            open: 0,
            free: VecDeque::new(),
            quarantined: VecDeque::new(),
        };
        Self {
            chunks: Vec::new(),
            classes: [EMPTY; CLASS_COUNT],
            free_runs: BTreeMap::new(),
        }
    }

    fn allocate(&mut self, size: usize, shape: &'static Shape, state: State) -> Option<u32> {
        let mut block = Block {
            address: 0,
            size: size.try_into().ok()?,
            shape,
            state,
        };
        if size > LARGEST_SMALL {
            let count = size.div_ceil(CHUNK);
            let first = self.take_chunks(count)?;
            block.address = (first * CHUNK) as u32;
            self.chunks[first] = Chunk::Large(block);
            self.chunks[first + 1..first + count].fill_with(|| Chunk::Continued(first));
            return Some(block.address);
        }
        let (class, stride) = size_class(size);
        if let Some(address) = self.classes[class].free.pop_back() {
            *self.block_mut(address)? = Block { address, ..block };
            return Some(address);
        }
        loop {
            let open = self.classes[class].open;
            if let Some(Chunk::Small { blocks, .. }) = self.chunks.get_mut(open)
                && (blocks.len() + 1) * stride <= CHUNK
            {
                block.address = (open * CHUNK + blocks.len() * stride) as u32;
                blocks.push(block);
                return Some(block.address);
            }
            let fresh = self.take_chunks(1)?;
            self.chunks[fresh] = Chunk::Small {
                class,
                stride: stride as u32,
                blocks: Vec::new(),
            };
            self.classes[class].open = fresh;
        }
    }

    fn take_chunks(&mut self, count: usize) -> Option<usize> {
        if let Some((&first, &length)) = self.free_runs.iter().find(|run| *run.1 >= count) {
            self.free_runs.remove(&first);
            if length > count {
                self.free_runs.insert(first + count, length - count);
            }
            return Some(first);
        }
        // Growing a free run at the end keeps a buffer that is reallocated ever larger in place.
        let end = self.chunks.len().max(1);
        let last_run = self
            .free_runs
            .last_key_value()
            .filter(|(first, length)| **first + **length == end);
        let first = last_run.map_or(end, |run| *run.0);
        // The spare byte keeps the last block on the fast path of the bounds check.
        raw::commit((first + count).checked_mul(CHUNK)? + 1).then(|| {
            self.free_runs.remove(&first);
            self.chunks.resize_with(first + count, || Chunk::Unused);
            first
        })
    }

    /// The block whose space holds an address, live or not.
    #[inline]
    fn block_mut(&mut self, address: u32) -> Option<&mut Block> {
        let mut index = address as usize / CHUNK;
        if let Chunk::Continued(first) = self.chunks.get(index)? {
            index = *first;
        }
        match &mut self.chunks[index] {
            Chunk::Small { stride, blocks, .. } => {
                blocks.get_mut((address % CHUNK as u32 / *stride) as usize)
            }
            // A freed run may have been given a shorter block since.
            Chunk::Large(block)
                if address as usize - index * CHUNK
                    < (block.size as usize).next_multiple_of(CHUNK) =>
            {
                Some(block)
            }
            _ => None,
        }
    }

    fn free(&mut self, address: u32) {
        let Some(block) = self
            .block_mut(address)
            .filter(|block| block.address == address)
        else {
            return;
        };
        block.state = match block.state {
            State::Declared => State::Ended,
            State::New | State::Disposing => State::Disposed,
            State::Disposed | State::Ended => return,
        };
        let (size, state) = (block.size as usize, block.state);
        let index = address as usize / CHUNK;
        let Chunk::Small { class, .. } = self.chunks[index] else {
            return self.free_chunks(index, size.div_ceil(CHUNK));
        };
        let class = &mut self.classes[class];
        if QUARANTINE == 0 || state == State::Ended {
            return class.free.push_back(address);
        }
        class.quarantined.push_back(address);
        if class.quarantined.len() > QUARANTINE {
            class.free.extend(class.quarantined.pop_front());
        }
    }

    fn free_chunks(&mut self, mut first: usize, mut count: usize) {
        count += self.free_runs.remove(&(first + count)).unwrap_or(0);
        if let Some((&before, &length)) = self.free_runs.range(..first).next_back()
            && before + length == first
        {
            (first, count) = (before, length + count);
        }
        self.free_runs.insert(first, count);
    }
}

/// A block whose bytes are whatever was there before.
#[track_caller]
pub(crate) fn allocate(size: usize, shape: &'static Shape, state: State) -> u32 {
    match try_allocate(size, shape, state) {
        Some(address) => address,
        None => fail(format_args!("out of memory: no room for {size} more bytes")),
    }
}

pub(crate) fn try_allocate(size: usize, shape: &'static Shape, state: State) -> Option<u32> {
    heap().allocate(size, shape, state)
}

/// Frees the live block that starts at `address`; there is nothing to do for any other address.
pub(crate) fn free(address: u32) {
    heap().free(address);
}

pub(crate) fn block_at(address: u32) -> Option<Block> {
    heap().block_mut(address).copied()
}

pub(crate) fn mark_disposing(address: u32) {
    if let Some(block) = heap().block_mut(address) {
        block.state = State::Disposing;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::shape::STRING;

    #[test]
    fn size_classes_hold_their_requests_and_waste_little() {
        let mut previous = size_class(0);
        for size in 1..=LARGEST_SMALL {
            let (class, stride) = size_class(size);
            assert!(stride >= size && stride <= size + size / 4 + 16, "{size}");
            assert!((class, stride) == previous || class == previous.0 + 1 && stride > previous.1);
            previous = (class, stride);
        }
    }

    #[test]
    fn live_blocks_never_overlap_and_are_found_from_inside() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut live = BTreeMap::new();
        for _ in 0..30_000 {
            if live.len() < 300 && random.bool() {
                let size =
                    [40, 600, 40_000, 400_000].map(|most| random.u32(1..most))[random.usize(..4)];
                let address = allocate(size as usize, &STRING, State::New);
                assert!(address >= NULL_ZONE && raw::cells_at(address, size as usize).is_some());
                assert!(
                    live.range(..address + size)
                        .next_back()
                        .is_none_or(|(a, s)| a + s <= address)
                );
                live.insert(address, size);
            } else if let Some((&address, &size)) =
                live.iter().nth(random.usize(..live.len().max(1)))
            {
                let block = block_at(address + random.u32(..size)).unwrap();
                assert_eq!(
                    (block.address, block.size, block.state),
                    (address, size, State::New)
                );
                live.remove(&address);
                free(address);
                // A second and a wild free change nothing.
                free(address);
                free(address + 1);
            }
        }
        assert!(
            heap().chunks.len() * CHUNK < 200 << 20,
            "freed memory is used again"
        );
    }
}
