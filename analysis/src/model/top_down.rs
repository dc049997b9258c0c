//! Puts numbered items, each of which may hold others, in order from the top down.

/// Gives the child at a position among an item's components; `None` past the last.
pub(super) trait Children: Fn(usize, usize) -> Option<usize> {}

impl<F: Fn(usize, usize) -> Option<usize>> Children for F {}

pub(super) struct TopDown {
    /// The items that are in no other. Of a cycle that is in no other item, one stands in.
    pub roots: Vec<usize>,
    /// Every item, each after all its parents.
    pub items: Vec<usize>,
    /// The components that close cycles, as parent and position. The order disregards them.
    pub closing: Vec<(usize, usize)>,
}

impl TopDown {
    pub fn new(len: usize, child: impl Fn(usize, usize) -> Option<usize>) -> TopDown {
        let mut is_used = vec![false; len];
        for parent in 0..len {
            for below in (0..).map_while(|position| child(parent, position)) {
                is_used[below] = true;
            }
        }
        let (unused, used): (Vec<usize>, Vec<usize>) = (0..len).partition(|&item| !is_used[item]);

        // A cycle that no unused item leads to needs a root too. Trying the items that a first
        // search finished last makes that root one of the topmost cycle.
        let mut starts = unused;
        let trial = Search::run(len, &child, starts.iter().chain(&used));
        starts.extend(trial.finished.iter().rev());
        let search = Search::run(len, &child, starts.iter());

        TopDown {
            roots: search.roots,
            items: search.finished.into_iter().rev().collect(),
            closing: search.closing,
        }
    }
}

/// A depth-first search over the components.
#[derive(Default)]
struct Search {
    /// The starts that no earlier one led to.
    roots: Vec<usize>,
    /// Each item once all below it are done.
    finished: Vec<usize>,
    /// The components that lead back to an item on the way to them, as parent and position.
    closing: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    OnPath,
    Finished,
}

impl Search {
    fn run<'a>(
        len: usize,
        child: &impl Children,
        starts: impl Iterator<Item = &'a usize>,
    ) -> Search {
        let mut search = Search::default();
        let mut progress = vec![Progress::Unseen; len];
        for &start in starts {
            if progress[start] == Progress::Unseen {
                search.roots.push(start);
                search.descend(child, start, &mut progress);
            }
        }
        search
    }

    fn descend(&mut self, child: &impl Children, start: usize, progress: &mut [Progress]) {
        // Each item on the path, with the position of its next component.
        let mut path = vec![(start, 0)];
        progress[start] = Progress::OnPath;

        while let Some((item, position)) = path.pop() {
            let Some(below) = child(item, position) else {
                progress[item] = Progress::Finished;
                self.finished.push(item);
                continue;
            };

            path.push((item, position + 1));
            match progress[below] {
                Progress::Unseen => {
                    progress[below] = Progress::OnPath;
                    path.push((below, 0));
                }
                Progress::OnPath => self.closing.push((item, position)),
                Progress::Finished => {}
            }
        }
    }
}
