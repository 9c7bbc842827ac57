//! The cipher of the OWNER attribute: independent blocks of 64 bytes under one key.

pub(in crate::legacy) const BLOCK: usize = 64;

pub(in crate::legacy) struct Cipher(pub [u32; 16]);

fn words(block: &[u8; BLOCK]) -> [u32; 16] {
    std::array::from_fn(|index| u32::from_le_bytes(block.as_chunks().0[index]))
}

impl Cipher {
    pub fn new(password: &[u8]) -> Self {
        let mut seed = [0; BLOCK];
        for index in 0..BLOCK {
            // The password repeats with a zero after it.
            let letter = password.get((index + 1) % (password.len() + 1));
            seed[17 * index % BLOCK] = (index as u8).wrapping_add(*letter.unwrap_or(&0));
        }
        let mut key = words(&seed);
        for index in (0..16).chain(0..16) {
            let word = key[index];
            let partner = word as usize % 16;
            let other = key[partner];
            key[partner] = word.wrapping_add(word & other);
            key[index] = word.wrapping_add(word | other);
        }
        Self(key)
    }

    /// Deciphers each whole block.
    pub fn decipher(&self, bytes: &mut [u8]) {
        for block in bytes.as_chunks_mut::<BLOCK>().0 {
            let mut words = words(block);
            for (index, &key) in self.0.iter().enumerate().rev() {
                let partner = key as usize % 16;
                let own = words[index].wrapping_sub(key);
                let other = words[partner].wrapping_sub(key);
                words[index] = own & key | other & !key;
                words[partner] = other & key | own & !key;
            }
            block.copy_from_slice(words.map(u32::to_le_bytes).as_flattened());
        }
    }
}
