//! A user's rule may hold one of ours, pass on the calls of `Reduce`, and overrule it.

use pareto_archive::{
    Archive, Error, Fields, Members, Offer, Outcome, Reduce, Slot, Space, rule_from_settings,
};

/// Refuses the points whose first value is negative, before or after it has asked the inner rule.
#[derive(Clone)]
struct Wrapper {
    inner: Box<dyn Reduce>,
    asks_first: bool,
}

impl Reduce for Wrapper {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if offer.point()[0] >= 0.0 {
            return self.inner.reduce(offer, members, evict);
        } else if self.asks_first {
            self.inner.reduce(offer, members, &mut Vec::new())?;
        }
        Ok(Outcome::SteadyState)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        self.inner.start(space)
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.inner.entered(slot, members);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        self.inner.leaving(slot, members);
    }
}

fn rule(name: &str, n_objectives: usize) -> Box<dyn Reduce> {
    let reference = (name == "hypervolume").then(|| vec![2.0; n_objectives]);
    let settings = Fields::new().with("name", name).with("capacity", 20_usize);
    rule_from_settings(&settings.with_some("reference", reference)).unwrap()
}

/// The outcomes of points near a plane, whose first values start at `least`.
fn outcomes(rule: Box<dyn Reduce>, n_objectives: usize, least: f64) -> (Vec<Outcome>, Vec<u64>) {
    let (mut archive, mut random): (Archive, _) = (Archive::new(rule), fastrand::Rng::with_seed(1));
    let offer = |_| {
        let mut point: Vec<f64> = (0..n_objectives).map(|_| least + random.f64()).collect();
        point[1] = 0.02 * random.f64() - (point.iter().sum::<f64>() - point[1]);
        archive.add(&point).unwrap()
    };
    ((0..1000).map(offer).collect(), archive.ids())
}

#[test]
fn a_rule_decides_alike_inside_another() {
    let rules = "bounded adaptive-grid hypervolume estimated-hypervolume epsilon-approximate \
        epsilon-pareto multi-level-grid crowding-distance nearest-neighbor";
    for name in rules.split(' ') {
        for k in 2..=4 {
            let wrapper = Wrapper { inner: rule(name, k), asks_first: true };
            assert!(outcomes(wrapper.into(), k, 0.0) == outcomes(rule(name, k), k, 0.0), "{name}");
        }
    }
}

#[test]
fn a_swap_that_is_overruled_leaves_no_trace() {
    for name in ["adaptive-grid", "hypervolume"] {
        for k in 2..=4 {
            let [asked, unasked] = [true, false].map(|asks_first| {
                outcomes(Wrapper { inner: rule(name, k), asks_first }.into(), k, -0.2)
            });
            assert!(asked == unasked, "{name} in {k} objectives");
        }
    }
}
