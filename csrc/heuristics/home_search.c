/* Iterated local search with home hubs and chains: a random change of hubs, links or homes, and then single nodes move
 * while that pays. A dearer network is kept with a tolerance that falls to nothing. */
#include "heuristics/home_network.h"

/* Less overload than this is the rounding of the sums. */
static const double NO_OVERLOAD = 1e-13;
/* A change of links that costs more than this beyond the tolerance is not saved by moving nodes. */
static const double HOPELESS = 0.01;

typedef struct {
    const bnc_homes *problem;
    uint64_t random;
    int sites, *site; /* the nodes that may be hubs */
    int may_fail;
} search;

static double apart(const search *run, int a, int b) { return run->problem->transfer[cell(a, b, run->problem->nodes)]; }

/* Of a few slots drawn at random, the nearest to `node` that is not its own hub's; or -1. */
static int near_slot(search *run, const home_network *network, int node, int draws) {
    int best = -1;
    while (draws-- > 0) {
        int slot = random_below(&run->random, network->size);
        if (network->hub[slot] == node) continue;
        if (best < 0 || apart(run, node, network->hub[slot]) < apart(run, node, network->hub[best])) best = slot;
    }
    return best;
}

/* Likewise of the sites that are no hubs. */
static int near_site(search *run, const home_network *network, int node, int draws) {
    int best = -1;
    while (draws-- > 0) {
        int site = run->site[random_below(&run->random, run->sites)];
        if (!is_home_hub(network, site) && (best < 0 || apart(run, node, site) < apart(run, node, best))) best = site;
    }
    return best;
}

static void set_link(home_network *network, int i, int j, int open) {
    if (i >= 0 && j >= 0 && i != j) network->linked[i][j] = network->linked[j][i] = (unsigned char)open;
}

/* One of the hubs that a slot is linked to, or -1. */
static int neighbour(search *run, const home_network *network, int slot) {
    int found = -1;
    for (int other = 0, count = 0; other < network->size; other++)
        if (network->linked[slot][other] && !random_below(&run->random, ++count)) found = other;
    return found;
}

/* Opens a link, closes one, or moves one end of it. */
static void change_link(search *run, home_network *network) {
    int slot = random_below(&run->random, network->size), kind = random_below(&run->random, 3);
    int old = neighbour(run, network, slot);
    if (kind != 0) set_link(network, slot, old, 0);
    if (kind != 1)
        set_link(network, slot, near_slot(run, network, network->hub[slot], 1 + random_below(&run->random, 3)), 1);
}

/* Its links and its nodes go with it. */
static void shift_hub(search *run, home_network *network) {
    int slot = random_below(&run->random, network->size);
    int site = near_site(run, network, network->hub[slot], 1 + random_below(&run->random, 3 * network->size));
    if (site < 0) return;
    move_home(network, site, slot);
    network->hub[slot] = site;
}

/* It is joined to a hub nearby, and mostly to one of that hub's neighbours too, perhaps in place of their link. */
static void add_hub(search *run, home_network *network) {
    const bnc_homes *problem = run->problem;
    int site = near_site(run, network, 0, 1), slot = network->size;
    if (site < 0 || slot == SLOTS) return;
    int near = near_slot(run, network, site, 2 * network->size), next = neighbour(run, network, near);
    open_home_hub(network, site);
    set_link(network, slot, near, 1);
    if (random_below(&run->random, 4)) set_link(network, slot, next, 1);
    if (!random_below(&run->random, 3)) set_link(network, near, next, 0);
    for (int node = 0; node < problem->nodes; node++) {
        const double *access = problem->access + node;
        if (!is_home_hub(network, node) &&
            access[cell(site, 0, problem->nodes)] < access[cell(network->hub[network->slot[node]], 0, problem->nodes)])
            move_home(network, node, slot);
    }
}

/* One of its neighbours inherits its links, or most of them. */
static void drop_hub(search *run, home_network *network) {
    int slot = random_below(&run->random, network->size), heir = neighbour(run, network, slot);
    if (network->size < 2) return;
    for (int other = 0; other < network->size; other++)
        if (network->linked[slot][other] && random_below(&run->random, 5)) set_link(network, heir, other, 1);
    close_home_hub(network, slot);
}

/* A few nodes go to other hubs nearby, which shakes a tight packing of hubs or vehicles. */
static void scatter_nodes(search *run, home_network *network) {
    for (int count = 1 + random_below(&run->random, 4); count > 0; count--) {
        int node = random_below(&run->random, run->problem->nodes);
        int slot = near_slot(run, network, node, 1 + network->size / 2);
        if (slot >= 0 && !is_home_hub(network, node)) move_home(network, node, slot);
    }
}

/* Returns whether only links have changed. */
static int change_at_random(search *run, home_network *network) {
    int kind = random_below(&run->random, 16);
    if (kind < 7)
        change_link(run, network);
    else if (kind < 11)
        shift_hub(run, network);
    else if (kind < 15) {
        /* Both together move a hub far. */
        if (kind != 11) add_hub(run, network);
        if (kind != 12) drop_hub(run, network);
    } else
        scatter_nodes(run, network);
    return kind < 7;
}

static int is_thick_enough(const home_network *network) {
    int ends[SLOTS * SLOTS], parent[SLOTS], links = 0;
    double capacity[SLOTS * SLOTS], weight[SLOTS];
    unsigned char below[SLOTS * SLOTS];
    for (int i = 0; i < network->size; i++)
        for (int j = 0; j < i; j++)
            if (network->linked[i][j]) {
                ends[2 * links] = i;
                ends[2 * links + 1] = j;
                capacity[links++] = 1;
            }
    if (bnc_cut_tree(network->size, links, ends, capacity, parent, weight, below) != BNC_OK) return 0;
    *network->work_left -= 100 * links * network->size;
    for (int i = 1; i < network->size; i++)
        if (weight[i] < network->problem->min_cut - 0.5) return 0;
    return 1;
}

/* All but the capacities. What is forbidden shows in the cost. */
static int meets_restrictions(const home_network *network) {
    const bnc_homes *problem = network->problem;
    int changes = 0;
    if (network->size < problem->min_hubs || network->size > problem->max_hubs) return 0;
    for (int node = 0; node < problem->nodes; node++) {
        if (problem->kept_hub[node] && !is_home_hub(network, node)) return 0;
        changes += problem->hub_today[node] != is_home_hub(network, node);
    }
    for (int i = 0; i < network->size; i++)
        for (int j = 0; j < i; j++)
            if (!network->linked[i][j] && problem->kept_link[cell(network->hub[i], network->hub[j], problem->nodes)])
                return 0;
    return changes <= problem->max_changes && (!problem->min_cut || is_thick_enough(network));
}

/* Its cost after its nodes have settled, or infinity as soon as that is sure to stay above `limit`. */
static double settled_cost(const search *run, home_network *network, int only_links, double limit) {
    route_network(network);
    if (only_links && home_network_cost(network) > limit + HOPELESS) return INFINITY;
    if (!only_links || !run->may_fail) settle_homes(network);
    if (!run->may_fail) return home_network_cost(network);
    if (home_network_cost(network) > limit) return INFINITY;
    price_failures(network);
    if (home_network_cost(network) > limit + HOPELESS / 4) return INFINITY;
    settle_homes(network);
    return home_network_cost(network);
}

static int read_network(home_network *network, const int *home, const unsigned char *linked) {
    int nodes = network->problem->nodes;
    for (int node = 0; node < nodes; node++) {
        if (home[node] < 0 || home[node] >= nodes || home[home[node]] != home[node]) return BNC_BAD_INPUT;
        if (home[node] != node) continue;
        if (network->size == SLOTS) return BNC_BAD_INPUT;
        open_home_hub(network, node);
    }
    for (int node = 0; node < nodes; node++)
        if (home[node] != node) move_home(network, node, network->slot[home[node]]);
    for (int i = 0; i < network->size; i++)
        for (int j = 0; j < i; j++) set_link(network, i, j, linked[cell(network->hub[i], network->hub[j], nodes)]);
    return BNC_OK;
}

static void write_network(const home_network *network, int *home, unsigned char *linked) {
    int nodes = network->problem->nodes;
    memset(linked, 0, cell(nodes, 0, nodes));
    for (int node = 0; node < nodes; node++) home[node] = network->hub[network->slot[node]];
    for (int i = 0; i < network->size; i++)
        for (int j = 0; j < network->size; j++)
            linked[cell(network->hub[i], network->hub[j], nodes)] = network->linked[i][j];
}

static void survey(search *run) {
    const bnc_homes *problem = run->problem;
    for (int node = 0; node < problem->nodes; node++)
        if (problem->hub_cost[node] < INFINITY) run->site[run->sites++] = node;
    for (int i = 0; i < run->sites; i++) {
        run->may_fail |= problem->hub_failure[run->site[i]] > 0;
        for (int j = 0; j < run->sites && !run->may_fail; j++)
            run->may_fail |= problem->link_failure[cell(run->site[i], run->site[j], problem->nodes)] > 0;
    }
}

int bnc_improve_homes(const bnc_homes *problem, double work, double tolerance, uint64_t seed, int *home,
                      unsigned char *linked) {
    arena memory = {0};
    double work_left = 0;
    search run = {.problem = problem, .random = seed, .site = TAKE(&memory, int, problem->nodes)};
    home_network *current = TAKE(&memory, home_network, 3);
    for (int i = 0; !memory.failed && i < 3; i++) init_home_network(current + i, problem, &work_left, &memory);
    if (memory.failed) return arena_release(&memory);
    home_network *trial = current + 1, *best = current + 2;
    survey(&run);
    if (!run.sites || read_network(current, home, linked) != BNC_OK) {
        arena_release(&memory);
        return BNC_BAD_INPUT;
    }

    double cost = meets_restrictions(current) ? settled_cost(&run, current, 0, INFINITY) : INFINITY, least = INFINITY;
    for (work_left = work;;) {
        if (cost < least && overload_of(current) < NO_OVERLOAD) {
            least = cost;
            copy_home_network(best, current);
        }
        if (work_left <= 0) break;
        copy_home_network(trial, current);
        int only_links = change_at_random(&run, trial);
        while (!random_below(&run.random, 3)) only_links &= change_at_random(&run, trial);
        if (!meets_restrictions(trial)) continue;
        double limit = cost - tolerance * work_left / work * log((1 + random_below(&run.random, 1000)) / 1000.0);
        double tried = settled_cost(&run, trial, only_links, limit);
        if (!(tried < limit)) continue;
        home_network *old = current;
        current = trial;
        trial = old;
        cost = tried;
    }
    if (least < INFINITY) write_network(best, home, linked);
    return arena_release(&memory);
}
