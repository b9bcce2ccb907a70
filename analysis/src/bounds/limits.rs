//! Every limit on the work of the bounds. Reaching one makes a bound looser or absent, never unsound.
//!
//! The budget counts *steps* of about ten nanoseconds. Other limits count the visits of a walk round the ring, which are cheaper.

// The budget of one analysis

/// For the verdict, its figures, the cures and the other profiles together.
pub(crate) const ANALYSIS_STEPS: i64 = 42_000_000;
/// Exploring leaves one part in this many to the other refinements, which gain more for each step.
pub(super) const UNEXPLORED_PARTS: i64 = 6;
/// The most that goes on the safe range of one profile.
pub(crate) const RANGE_STEPS: i64 = 3_000_000;
/// The same for the tightest bounds at one setting.
pub(crate) const SETTING_STEPS: i64 = 20_000_000;
/// The same for the bounds that decide a verdict, before any finer cuts.
pub(crate) const DECIDING_STEPS: i64 = 3_000_000;
/// The same for all disturbances at one setting.
pub(crate) const DISTURBANCE_STEPS: i64 = 14_000_000;
/// The same for all profiles that are not chosen.
pub(crate) const COMPARISON_STEPS: i64 = 3_000_000;
/// The same for a remark on what a change to the plan would gain.
pub(crate) const REMARK_STEPS: i64 = 3_000_000;
/// A verdict does without the finer cuts if the waits would have to shrink by more than this factor.
pub(crate) const FINER_CUTS_GAIN: i64 = 2;
/// What-if asks many questions, and gets the steps of so many analyses.
pub(crate) const ANALYSES_PER_WHAT_IF: i64 = 5;
/// So many visits of a walk make a step.
pub(super) const VISITS_PER_STEP: usize = 3;

// The window

/// Steps for the tables of W, over all masters. Past its table, W is added up from shorter windows.
pub(super) const WINDOW_STEPS: usize = 3_000_000;
/// Queues are seldom longer than this many requests per stream, so tables and backlogs are sized by it.
pub(super) const USUAL_BACKLOG_PER_STREAM: usize = 8;
/// How far a table reaches past that, for masters with few streams and short periods.
pub(super) const SPARE_TABLE_VISITS: usize = 200;
/// A queue that outgrows the usual backlog by this many requests counts as diverging.
pub(super) const DIVERGING_BACKLOG: i64 = 1_000;
/// A backlog, or a window with its faults, that still grows after so many recounts is creeping up on a bus that is all but full.
pub(super) const RECOUNTS: usize = 300;

// Assume and confirm

/// Masters × streams beyond which W is not refined: each master prices every stream.
pub(super) const MAX_PRICED: usize = 200_000;
/// Stops of the token × streams beyond which W is not refined: one walk per master would take that many steps.
pub(super) const MAX_WALK_STEPS: usize = 100_000;
/// The same product, beyond which masters that W satisfies assume its waits. That takes one round instead of several.
pub(super) const LARGE_WALK_STEPS: usize = 10_000;
/// Rounds in which assumptions may grow. They mostly settle in three; a master that needs more falls back on W.
pub(super) const FREE_ROUNDS: usize = 6;
/// With the rounds in which the other masters adjust to such a fallback.
pub(super) const ALL_ROUNDS: usize = 9;
/// A queue longer than this per stream, plus the next figure, is too near divergence for refining to pay.
pub(super) const REFINED_BACKLOG_PER_STREAM: i64 = 4;
pub(super) const SPARE_REFINED_BACKLOG: i64 = 40;

// Prices

/// Steps for tuning prices, over all masters: about a millisecond.
pub(super) const TUNING_STEPS: usize = 160_000;
/// Prices tried for another master, besides zero. More gain next to nothing.
pub(super) const FOREIGN_PRICES: usize = 6;
/// Prices tried for the request's own master, as the steps allow.
pub(super) const FEWEST_OWN_PRICES: usize = 2;
pub(super) const MOST_OWN_PRICES: usize = 8;
/// Each own price costs a walk for each of the three guesses, and one for the tuned prices.
pub(super) const WALKS_PER_OWN_PRICE: usize = 4;

// Draining

/// How often draining may move the start of visit 0. Each move costs a walk per guess.
pub(super) const MAX_LEAD_MOVES: usize = 6;
/// Steps that those moves may take, so that long walks get fewer.
pub(super) const LEAD_STEPS: usize = 900;

// Queues ordered by latest start

/// Divisions that trying each release may spend on one master. Past that, the bound by demand stands.
pub(super) const EDF_RELEASE_WORK: i64 = 300_000;
/// For a verdict, a busy period this many times the longest deadline counts as endless.
pub(super) const EDF_BUSY_DEADLINES: i64 = 20;
/// How often one round may lengthen a busy period. On a bus that is nearly full, each time adds only a request or two.
pub(super) const EDF_BUSY_RECOUNTS: usize = 8;
/// Prices are also guessed for shorter busy periods: one more length for each so many walks that the steps allow.
pub(super) const EDF_WALKS_PER_LENGTH: usize = 8;

// Rotations

/// The most that goes on one ring.
pub(super) const ROTATION_STEPS: i64 = 3_000_000;
/// Of those, what may go on lowering the longest once every order has a bound. More seldom gains over a percent or two.
pub(super) const SETTLING_STEPS: i64 = 500_000;
/// The most for the tightest bounds, on either.
pub(super) const TIGHTEST_ROTATION_STEPS: i64 = 6_000_000;
/// So many weights of a linear program make a step.
pub(super) const WEIGHTS_PER_STEP: i64 = 5;

// Exploring a DP ring

/// The most that goes on a master that may stop after its round.
pub(super) const STOPPING_MASTER_STEPS: i64 = 500_000;

/// Each further master can double the states. Larger rings keep the other bounds.
pub(super) const MAX_EXPLORED_MASTERS: usize = 5;

/// Each corrupted attempt can strike anywhere, which multiplies the states.
pub(super) const MAX_EXPLORED_HITS: u8 = 4;
/// A queue that is longer than a full bus's polls and diagnoses is overloaded.
pub(super) const MAX_EXPLORED_REQUESTS: i64 = 300;

/// Lengths of cycle that can be counted one by one, and the sets of cycles that they may make.
pub(super) const MAX_LISTS: usize = 8;
pub(super) const MAX_COUNTED_SETS: usize = 20_000;
/// With more sets than this, a pool is tried first.
pub(super) const USUAL_COUNTED_SETS: usize = 1_500;
/// The leeways with which counted cycles are explored, as parts of T_TR, before they are explored with none.
pub(super) const COUNTED_LEEWAYS: [i64; 3] = [4, 20, 100];
/// The height of a pool's slices and the leeway, as parts of T_TR, in the order tried.
pub(super) const POOLED_CUTS: [(i64, i64); 4] = [(72, 4), (72, 16), (216, 32), (648, 128)];
/// Slices in a pool, however short T_TR is.
pub(super) const MAX_SLICES: i64 = 2_000;
/// Kinds into which a pool sorts the polls that fill a visit on their own.
pub(super) const POLL_KINDS: usize = 3;
/// Comparisons of two states that one exploration may take for the bounds in operation. A million take about 12 ms.
pub(super) const TIGHTEST_WORK: i64 = 12_000_000;
/// Past two masters with slaves, they share that. A master with more slaves than this gets that much less, so that its verdict still follows typing.
pub(super) const FULLY_EXPLORED_SLAVES: i64 = 24;
/// The same for each disturbance and each try of the safe range, shared between the masters that have slaves.
pub(super) const UNTUNED_WORK: i64 = 1_500_000;
pub(super) const VERDICT_WORK: i64 = 250_000;
/// For those, a finer cut must promise to cost no more than this.
pub(super) const FINER_QUICK_WORK: i64 = 60_000;
/// A ring with streams and with more masters than this seldom fits any budget, so it gets one part in so many.
pub(super) const USUAL_MASTERS: usize = 3;
pub(super) const CROWDED_SHARE: i64 = 8;
/// The next cut costs about this many times the last.
pub(super) const FINER_CUT_COST: i64 = 8;
/// What making a state costs, in such comparisons. It also bounds their number, and so the memory.
pub(super) const STATE_WORK: i64 = 30;
/// The work for plotting one course, and its leeways as parts of T_TR.
pub(super) const COURSE_WORK: i64 = 6_000_000;
pub(super) const COURSE_LEEWAYS: [i64; 2] = [16, 512];

// The safe range

/// Intervals in a range. Each proves less than the one before, and costs a bisection.
pub(crate) const MAX_PIECES: usize = 4;
/// A further interval must reach one part in this many beyond the last to be worth that.
pub(crate) const LEAST_PIECE_GAIN: i64 = 100;
/// On a bus with slaves, where each try may explore the ring, the ends are found to one part in this many.
pub(crate) const DP_RANGE_PARTS: i64 = 200;
/// Tightest evaluations spent on joining a setting that holds to the range beside it.
pub(crate) const JOINING_TRIES: usize = 12;
/// The same on a bus with slaves.
pub(crate) const DP_JOINING_TRIES: usize = 3;
/// Settings tried when zero is not safe, each half the one before.
pub(crate) const PROBES: usize = 7;
/// Stops of the token × streams beyond which an unsafe plan tries only one of them.
pub(crate) const MAX_PROBED: usize = 5_000;
/// A setting this many times any useful one suggests that the range has no end.
pub(crate) const FAR_SETTING: i64 = 8;
/// From there the search leaps by this factor, and so reaches 24 hours in three tries.
pub(crate) const FAR_LEAP: i64 = 1_024;
