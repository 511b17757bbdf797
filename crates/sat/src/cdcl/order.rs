//! Which variable to decide next (VSIDS): the most active one, and among those never in a conflict, the oldest.

const ABSENT: u32 = u32::MAX;

/// Variables that took part in a conflict sit in a heap. The rest are scanned in order, which costs nothing to set up.
#[derive(Default)]
pub(super) struct Order {
    activity: Vec<f64>,
    heap: Vec<u32>,
    places: Vec<u32>,
    /// No variable below this one is both inactive and unassigned.
    scan: usize,
    increment: f64,
}

impl Order {
    pub fn grow(&mut self, slots: usize) {
        if self.activity.is_empty() {
            (self.scan, self.increment) = (1, 1.0);
        }
        self.activity.resize(slots, 0.0);
        self.places.resize(slots, ABSENT);
    }

    /// Makes an unassigned variable available again.
    pub fn reinsert(&mut self, variable: usize) {
        if self.activity[variable] == 0.0 {
            self.scan = self.scan.min(variable);
        } else if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// The variable must be assigned, so that backtracking reinserts it.
    pub fn bump(&mut self, variable: usize) {
        self.activity[variable] += self.increment;
        if self.places[variable] != ABSENT {
            self.sift_up(self.places[variable] as usize);
        }
    }

    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            for activity in self.activity.iter_mut().filter(|activity| **activity > 0.0) {
                *activity = (*activity * 1e-100).max(f64::MIN_POSITIVE);
            }
        }
    }

    pub fn activity(&self, variable: usize) -> f64 {
        self.activity[variable]
    }

    /// The best variable that `is_open`, left in place until it is assigned.
    pub fn best(&mut self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        while let Some(&top) = self.heap.first() {
            if is_open(top as usize) {
                return Some(top as usize);
            }
            self.places[top as usize] = ABSENT;
            self.heap.swap_remove(0);
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
        }
        while self.scan < self.activity.len() && !is_open(self.scan) {
            self.scan += 1;
        }
        (self.scan < self.activity.len()).then_some(self.scan)
    }

    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }

    fn activity_at(&self, place: usize) -> f64 {
        self.activity[self.heap[place] as usize]
    }

    fn sift_up(&mut self, mut place: usize) {
        let (variable, activity) = (self.heap[place], self.activity_at(place));
        while place > 0 && self.activity_at((place - 1) / 2) < activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sift_down(&mut self, mut place: usize) {
        let (variable, activity) = (self.heap[place], self.activity_at(place));
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child =
                left + usize::from(left + 1 < self.heap.len() && self.activity_at(left + 1) > self.activity_at(left));
            if self.activity_at(child) <= activity {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
