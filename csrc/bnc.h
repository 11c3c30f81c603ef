/* What Python calls. Functions return BNC_OK or an error code and keep no state between calls. */
#ifndef BNC_H
#define BNC_H

#include <stdint.h>

enum { BNC_OK = 0, BNC_NO_MEMORY = 1, BNC_BAD_INPUT = 2, BNC_STOPPED = 3 };

/* Gusfield's cut tree of an undirected graph, rooted at node 0. `ends` holds two nodes per edge.
 * Node i > 0 hangs from parent[i] by an edge of weight[i]. Row i of the nodes x nodes matrix
 * `below` marks the subtree of i, which is one side of a minimum cut between i and its parent. */
int bnc_cut_tree(int nodes, int edges, const int *ends, const double *capacity, int *parent, double *weight,
                 unsigned char *below);

/* Unit path costs over `hubs` candidate hubs. All matrices are row-major. */
typedef struct {
    int nodes, hubs;
    int with_backup;        /* a commodity takes a primary and a backup link, not one link */
    const double *collect;  /* nodes x hubs: from an origin to its first hub */
    const double *deliver;  /* nodes x hubs: to a destination from its last hub */
    const double *transfer; /* hubs x hubs: along a link; infinite where it cannot open */
    const double *reverse;  /* the transpose of transfer */
    const double *factor;   /* hubs x hubs, symmetric: multiplier, or failure probability with_backup */
    /* With layers, a commodity is cut into parts of these weights, and one link carries at most a share of each. */
    int layers;
    const double *weight, *share; /* layers; layers x hubs x hubs, symmetric */
    /* Unless this is NULL, a commodity takes the cheapest chain that survives, and `factor` is a link's failure. */
    const double *hub_failure; /* hubs */
    double lost_cost;          /* no unit pays more; infinite where all flow must take a link */
} bnc_costs;

/* Commodities, stored group by group. */
typedef struct {
    const int *group_start, *origin, *destination;
    const double *flow;
    const double *outside; /* NULL, or what a unit of each pays if no hubs carry it for less */
} bnc_demand;

/* The spokes of a point. Matrices are nodes x hubs. A spoke that cannot open has no column, and infinite legs. */
typedef struct {
    int single;          /* a node with flow has exactly one spoke */
    int bare;            /* legs are 0, factors are 1 and no link has a column: only the transfer counts */
    const int *column;   /* -1 where there is none; a hub's own spoke has the hub's column */
    const double *value; /* above 0 only at hubs with z > 0 */
    double dearest;      /* about what a unit costs at most over one link */
    /* For single allocation, the transfer from hub k towards destination d is guessed to cost
     * slope[o, d] (spread[d, k] - spread[o, k]) but at most highest[o, d], up to a constant. Any guess gives valid
     * cuts. */
    const double *spread, *slope, *highest; /* nodes x hubs; nodes x nodes, twice */
} bnc_spokes;

/* A point (z, y) to separate, and the columns in which to write cuts. */
typedef struct {
    const double *hub_value;  /* hubs */
    const double *link_value; /* hubs x hubs, symmetric */
    const int *hub_column;    /* hubs */
    const int *link_column;   /* hubs x hubs; -1 for a link that is open whenever its ends are */
    int first_group_column;
    double ceiling;       /* no commodity is charged more than this */
    const double *onward; /* nodes x hubs: at most the cost from a first hub to a destination */
    const double *inward; /* nodes x hubs: at most the cost from an origin to a last hub */
    /* NULL, or transfer and its transpose, raised by a toll: what a link of a closed hub is charged at most. */
    const double *tolled, *tolled_reverse;
    double negligible; /* with chains: a failure that would move less flow than this is not followed up */
    /* With chains and single allocation: links whose value is below `firm` get layers in place of outcomes. Of each
     * hub's risk, `end_risk` then counts only at a chain's two ends. That part of the cost is left to the caller unless
     * `with_end_hubs`. */
    double firm, end_risk;
    int with_end_hubs;
    const bnc_spokes *spokes; /* NULL where every node may use every hub */
    const volatile int *stop; /* once another thread sets it, the call ends early with BNC_STOPPED */
} bnc_point;

/* Compressed rows. Each needs room for 1 + hubs + s (s + 1) / 2 entries, where s counts the hubs with
 * z > 0 or, with tolls or chains, all hubs. Spokes add `hubs` entries for each node of the group. */
typedef struct {
    int *start, *column;
    double *value, *lower;
} bnc_cuts;

/* One routing cut for each of the groups first..last-1. */
int bnc_routing_cuts(const bnc_costs *costs, const bnc_demand *demand, const bnc_point *point, int first, int last,
                     bnc_cuts *cuts);

/* Rows first..last-1 of bnc_point.onward. */
int bnc_onward_costs(const bnc_costs *costs, int first, int last, double *onward);

/* The routing cost of each of `groups` groups over the open links, two hubs each in `ends`. */
int bnc_price_network(const bnc_costs *costs, const bnc_demand *demand, int groups, int links, const int *ends,
                      double *group_cost);

/* For each commodity, per unit of flow. Each call adds the chains that it looked for to `searches`. */
typedef struct {
    double *lower, *upper; /* bounds on the expected cost */
    double *intact;        /* the cost while nothing fails */
    double *lost;          /* the least probability that it is lost */
    double *searches;
} bnc_expectation;

/* Prices commodities first..last-1 over chains of the open links, two hubs each in `ends`. Outcomes that can add
 * at most `negligible` to a commodity's cost are only bounded. */
int bnc_price_chains(const bnc_costs *costs, const bnc_demand *demand, int first, int last, int links, const int *ends,
                     double negligible, bnc_expectation *result);

/* Compressed rows to read: row i has the entries from start[i] up to start[i + 1]. */
typedef struct {
    int count, entries;
    const int *start, *column;
    const double *value;
} bnc_rows;

/* Each row's value at x. */
int bnc_row_activity(const bnc_rows *rows, int width, const double *x, double *activity);

/* Adds the weighted rows to `sum`. */
int bnc_combine_rows(const bnc_rows *rows, const double *weight, int width, double *sum);

/* Copies the entries of `count` rows, one after the other. */
int bnc_take_rows(const bnc_rows *rows, int count, const int *which, int *column, double *value);

/* Column j becomes position[j], or is left out where that is negative. The result needs room for all entries. */
int bnc_renumber_rows(const bnc_rows *rows, int width, const int *position, int *start, int *column, double *value);

/* Cuts for one unit between each pair of regions. Their columns below `shared` are the true ones. Each further one is
 * shared + (side * regions + region) * hubs + hub: a spoke of the origin's region (side 0), or the destination's. */
typedef struct {
    int nodes, hubs, regions, shared, first_group_column;
    bnc_rows cuts;
    const double *lower;
    const int *pair;                             /* by commodity: its row of `cuts` */
    const int *column;                           /* nodes x hubs: each true spoke's, or -1 */
    const double *value;                         /* nodes x hubs: of each true spoke */
    const double *collect, *deliver;             /* nodes x hubs: the true legs, all finite */
    const double *collect_below, *deliver_below; /* by how much they are below their regions' */
    double end_risk, lost_cost, ceiling;         /* as in bnc_point and bnc_costs */
} bnc_regions;

/* One cut for each of the groups first..last-1, from its commodities' regions. Each needs room for `shared` entries,
 * one more, and `hubs` for each node of the group. */
int bnc_share_out_cuts(const bnc_regions *regions, const bnc_demand *demand, int first, int last, bnc_cuts *cuts);

/* Rows a x >= lower with multipliers. The first rows come in blocks, whose multipliers each keep their sum;
 * the others' only stay non-negative. A column's value is `target` cut to its bounds, and one unit of
 * multiplier moves `target` by `ease` times the row's coefficient. */
typedef struct {
    int columns, rows, blocks;
    const int *block_start, *start, *column;
    const double *value, *lower, *ease, *least, *most;
    double *multiplier, *target;
} bnc_bundle;

/* Coordinate ascent on the dual of a proximal step. */
int bnc_bundle_ascent(const bnc_bundle *bundle, int sweeps);

/* Facility location with one hub for each node. Nodes without flow have an ease of 0, and so keep their price. */
typedef struct {
    int nodes, hubs, min_hubs, max_hubs;
    const int *hub_node;           /* hubs */
    const double *cost;            /* hubs x nodes; infinite where there is no spoke. A hub's own includes the hub */
    const double *load, *capacity; /* nodes; hubs */
    const double *ease;            /* nodes: how readily each price moves */
    const unsigned char *kept;     /* hubs */
} bnc_assignment;

/* Improves each node's `price` for up to `steps` steps, aiming at a bound of `target`. Writes the best `rent` of each
 * hub's capacity under those prices, and the `mean` of the relaxation's solutions (hubs x nodes). */
int bnc_price_assignment(const bnc_assignment *problem, int steps, double target, double *price, double *rent,
                         double *mean);

/* An open network. `collect` is nodes x hubs, `deliver` hubs x nodes, and `ends` two hubs per link. */
typedef struct {
    int nodes, hubs, links;
    const int *ends;
    const double *flow, *collect, *transfer, *deliver;
    double lost_cost;     /* no unit that has a route costs more */
    const double *direct; /* NULL, or nodes x nodes: what a unit costs straight to its destination */
    /* NULL, or nodes x nodes: more flow, which has a direct lane and so always a route, and what a unit pays there. */
    const double *lane_flow, *lane_cost;
} bnc_backbone;

/* For each row of `alive` (outcomes x links): four sums over chains of those links (outcomes x 4), and for each hub
 * the first hub that it is connected to (outcomes x hubs). The sums are the routing cost, infinite if any flow has no
 * route; the cost of the flow that has one; the flow that has none; and what that costs `direct`. */
int bnc_reroute(const bnc_backbone *backbone, int outcomes, const unsigned char *alive, double *cost, int *component);

/* What the local search sees: a sample of the commodities, in a unit that makes a network cost about 1. */
typedef struct {
    int hubs, samples; /* samples is a multiple of 8 */
    int with_backup, lambda, min_cut, min_hubs, max_hubs, min_links;
    const float *flow, *outside;    /* samples; as in bnc_demand */
    const float *collect, *deliver; /* hubs x samples */
    const float *transfer, *factor; /* hubs x hubs, as in bnc_costs but finite */
    const double *hub_cost, *link_cost;
    const unsigned char *kept_hub, *kept_link; /* what must stay open */
} bnc_landscape;

enum { BNC_DESIGN_HUBS = 250 };

/* linked[i][j] says that hub[i] and hub[j] are linked. */
typedef struct {
    int size, hub[BNC_DESIGN_HUBS];
    int degree[BNC_DESIGN_HUBS]; /* without the loop */
    double cost;
    unsigned char linked[BNC_DESIGN_HUBS][BNC_DESIGN_HUBS];
} bnc_design;

/* Repairs `best`, then improves it by up to `moves` random moves that may open the candidates, or
 * until `work` commodities have been priced over a link. Its cost is infinite if it stays infeasible. */
int bnc_local_search(const bnc_landscape *land, int candidates, const int *candidate, int moves, double work,
                     uint64_t seed, bnc_design *best);

/* What the hub search sees: all commodities, with every link open. A network costs about 1. */
typedef struct {
    int nodes, width; /* width is a multiple of 16 */
    int min_hubs, max_hubs;
    const float *flow;              /* nodes x width: from an origin to each destination */
    const float *outside;           /* NULL, or nodes x width: as in bnc_demand */
    const float *collect, *deliver; /* nodes x width: between a hub and each node */
    const float *transfer;          /* nodes x nodes */
    const double *hub_cost;         /* infinite where no hub may open */
    const unsigned char *kept_hub;
} bnc_siting;

/* Adds, drops and moves the `open` hubs while that pays, and again after each of `restarts` random changes, or until
 * `work` commodities have been priced over a hub. */
int bnc_site_hubs(const bnc_siting *siting, int restarts, double work, uint64_t seed, unsigned char *open);

/* Single allocation, as its local search sees it. Matrices are nodes x nodes, and a network costs about 1. */
typedef struct {
    int nodes, min_hubs, max_hubs;
    const double *flow, *reverse_flow; /* by origin; by destination. Both are 0 on the diagonal */
    const double *access;              /* by hub, then node: what the node's legs cost there */
    const double *between;             /* of a unit from one hub to another */
    const double *pair_cost;           /* what two open hubs, or one with itself, pay for links */
    const double *hub_cost;            /* infinite where no hub may open */
    const double *load, *capacity;     /* as shares of all flow */
    const unsigned char *kept_hub;
} bnc_allocation;

/* Improves `home`, each node's hub, by up to `moves` random changes of the hubs or until `work` sums are done. With
 * no moves the hubs stay. A hub is its own home, and a node whose home is no hub gets one. The result overloads a hub
 * only if nothing better was found. */
int bnc_allocate(const bnc_allocation *problem, int moves, double work, uint64_t seed, int *home);

/* Home hubs with chains of links, as their local search sees them. Matrices are nodes x nodes, all flow adds up to 1,
 * and a network costs about 1. Every hub has its loop. */
typedef struct {
    int nodes, min_hubs, max_hubs, max_changes, min_cut;
    const double *flow, *reverse_flow; /* by origin; by destination. Both are 0 on the diagonal */
    const double *access;              /* by hub, then node: all that the node pays by itself there */
    const double *transfer;
    const double *hub_cost, *link_cost; /* infinite where forbidden */
    const double *hub_failure, *link_failure;
    double lost_cost; /* less the usual legs */
    const double *load, *capacity;
    const unsigned char *kept_hub, *kept_link, *hub_today;
    double vehicle;           /* 0, or the size of the vehicles on links */
    const double *empty_rate; /* what a unit of their empty space costs */
} bnc_homes;

enum { BNC_HOME_HUBS = 40 };

/* Improves `home`, each node's hub, and `linked`, nodes x nodes, until `work` sums are done. At first a change may cost
 * `tolerance` more. Only an allowed network replaces the given one. */
int bnc_improve_homes(const bnc_homes *problem, double work, double tolerance, uint64_t seed, int *home,
                      unsigned char *linked);

#endif
