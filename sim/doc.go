// Package sim replays inventory systems event by event and measures them.
//
// A [Plan] is a deterministic production cycle: lots, and the rule by which
// each leaves the vendor. A [System] is a periodic-review policy under random
// demand. Both run on one event queue, integrate their stocks between events,
// and check their own books. Neither uses a formula for what it measures, so
// their results can be held against package analytic.
//
// Package sim/network simulates trees of stages, and package sim/periodic adds
// minimum orders, packs and changing levels to periodic review.
//
// All rates share one unit of time. Buyers are indexed from 0 in slices, and
// numbered from 1 in messages.
package sim
