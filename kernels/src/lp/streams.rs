//! Random numbers, one xoshiro256++ stream in each lane (Blackman and Vigna, ACM Trans. Math. Softw. 47(4), 2021).

use std::f64::consts::FRAC_PI_2;

use pulp::Simd;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::lanes::{GROUP, Reals, Words, each};

/// The numbers that are taken from each stream at a time and worked on side by side.
pub(super) const DEPTH: usize = 4;

/// The four words of state of each of [`GROUP`] streams.
#[derive(Clone, Debug)]
pub(super) struct Streams(pub [[u64; GROUP]; 4]);

impl Streams {
    pub fn new(seed: u64) -> Self {
        let mut seeder = SplitMix64::seed_from_u64(seed);
        Self([(); 4].map(|()| [(); GROUP].map(|()| seeder.next_u64())))
    }

    /// As many streams as a vector has lanes, from stream `first` on.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, first: usize) -> Generator<S> {
        let mut state = [Reals::splat(simd, 0.0).bits(); 4];
        for (word, saved) in state.iter_mut().zip(&self.0) {
            *word = Reals::load(simd, bytemuck::cast_slice(&saved[first..])).bits();
        }
        Generator(state)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, generator: Generator<S>, first: usize) {
        for (word, saved) in generator.0.iter().zip(&mut self.0) {
            word.reals().store(bytemuck::cast_slice_mut(&mut saved[first..]));
        }
    }
}

/// Streams that are held in registers.
#[derive(Clone, Copy)]
pub(super) struct Generator<S: Simd>([Words<S, 1>; 4]);

impl<S: Simd> Generator<S> {
    #[inline(always)]
    pub fn step(&mut self) -> Words<S, 1> {
        let [a, b, c, d] = self.0;
        let (ac, bd) = (a.xor(c), b.xor(d));
        self.0 = [a.xor(bd), b.xor(ac), ac.xor(b.shift_left(17)), bd.rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    #[inline(always)]
    pub fn word(&mut self) -> Words<S, DEPTH> {
        const K: usize = DEPTH;
        Words(self.0[0].0, each!(k => self.step().1[0]))
    }

    #[inline(always)]
    pub fn exponential(&mut self) -> Reals<S, DEPTH> {
        self.word().fraction().ln() * -1.0
    }

    /// Two independent normal numbers of variance ½, by the method of Box and Muller.
    #[inline(always)]
    pub fn normal_pair(&mut self) -> (Reals<S, DEPTH>, Reals<S, DEPTH>) {
        let length = self.exponential().sqrt();
        self.pair_of_length(length)
    }

    /// A vector of the plane in a uniform direction.
    #[inline(always)]
    pub fn pair_of_length(&mut self, length: Reals<S, DEPTH>) -> (Reals<S, DEPTH>, Reals<S, DEPTH>) {
        let word = self.word();
        let (sin, cos) = ((word.fraction() - 0.5) * FRAC_PI_2).sin_cos_of_double();
        (length * sin, length * cos.flip_by(word))
    }

    /// A Gamma variate of `shape` ≥ 1 (Marsaglia and Tsang, ACM Trans. Math. Softw. 26(3), 2000).
    ///
    /// A stream stands still once all its variates are accepted, so that it does not depend on its neighbours.
    #[inline(always)]
    pub fn gamma(&mut self, simd: S, shape: f64) -> Reals<S, DEPTH> {
        let d = shape - 1.0 / 3.0;
        let spread = (2.0 / (9.0 * d)).sqrt();
        // A variate is negative until it is accepted; so is a candidate outside the domain of the logarithm.
        let mut variate = Reals::splat(simd, -1.0);
        while simd.reduce_min_f64s(variate.least().1[0]) < 0.0 {
            let mut trial = *self;
            let (normal, _) = trial.normal_pair();
            let base = normal * spread + 1.0;
            let cube = base * base * base;
            let excess = trial.word().fraction().ln() - normal * normal - (cube.abs().ln() - cube + 1.0) * d;
            for (word, advanced) in self.0.iter_mut().zip(trial.0) {
                *word = variate.least().if_negative(advanced.reals(), word.reals()).bits();
            }
            variate = variate.if_negative(excess.if_negative(cube * d, variate), variate);
        }
        variate
    }
}
