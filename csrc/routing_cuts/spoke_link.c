/* The kernel for commodities that take one link, between a spoke of their origin o and one of their destination d.
 *
 * z and y are as in single_link.c, and x as in spokes.h. One unit costs C[k, l] from first hub k to last hub l, and
 * f[k, l] is the share that goes so:
 *
 *     min  sum C[k, l] f[k, l]
 *          sum f = 1                              (dual u)
 *          sum over l of f[k, l] <= x[o, k]       (dual first[k] >= 0)
 *          sum over k of f[k, l] <= x[d, l]       (dual last[l] >= 0)
 *          f[k, l] + f[l, k] <= y[k, l]           (dual pi[k, l] >= 0)
 *          sum of f at hub k <= z[k]              (dual v[k] >= 0; left out under single allocation)
 *
 * Write A[k] = u - first[k] and B[l] = -last[l], the "potentials". The dual's rows are then
 *
 *     A[k] + B[l] <= C[k, l] + pi[k, l] + v[k] + v[l]    for all spokes (o, k) and (d, l) that may open,     (*)
 *
 * a loop counting v[k] once. A network's route has its two spokes, its link and its hubs open, and the other terms only
 * lower the right side of the cut, so (*) makes the cut valid. Under single allocation there are no other spokes at o
 * and d, so first and last may be negative: a node that moves to a far hub is then charged for it.
 *
 * The simplex method finds the potentials of the spokes with x > 0. The other A start from a guess, lowered to where
 * they leave those B as they are. Then every B, and after that every A, is set to the most that (*) allows. That last
 * step alone makes (*) hold, so the cut relies neither on the simplex nor on the guess. Costs are capped, which only
 * lowers them. An outside price is such a cap. */
#include "routing_cuts/spokes.h"

/* One end of the commodity. */
typedef struct {
    int alive, *hub;     /* the hubs of its spokes that may open */
    int used;            /* so many of them, which come first, have x > 0 */
    const double *value; /* by hub: x */
    const double *leg;   /* by hub */
    const double *arcs;  /* hubs x hubs: the transfer, by the hub at this end */
    double *potential;   /* by hub */
    double most;         /* what a potential may be */
} end;

/* The resources are the first spokes, the last spokes and the hubs, each by hub, and then the support's links. */
struct spoke_link_work {
    end from, to;
    int *place;                /* by hub */
    int *lists, *alive, *used; /* by node: `hub`, `alive` and `used` of an end, made when the node first comes up */
    double *capacity;
    double *extra; /* hubs x hubs: pi, less v on the diagonal; NULL where the costs are bare */
    double *least; /* by hub */
    double cap;
    int pairs;
    struct {
        double cost;
        int resource[5];
    } *pair; /* the columns of the LP */
};

void prepare_spoke_link(routing_work *work, arena *memory) {
    struct spoke_link_work *state = work->spoke_link = TAKE(memory, struct spoke_link_work, 1);
    if (memory->failed) return;
    int hubs = work->costs->hubs, nodes = work->costs->nodes, bare = work->point->spokes->bare;
    int resources = 3 * hubs + (bare ? 0 : work->size * work->size);
    state->from = (end){.arcs = work->costs->transfer, .potential = TAKE(memory, double, hubs)};
    state->to = (end){.arcs = work->costs->reverse, .potential = TAKE(memory, double, hubs)};
    state->place = TAKE(memory, int, hubs);
    state->lists = TAKE(memory, int, cell(nodes, 0, hubs));
    state->alive = TAKE(memory, int, nodes);
    state->used = TAKE(memory, int, nodes);
    state->capacity = TAKE(memory, double, resources);
    state->extra = bare ? NULL : TAKE(memory, double, cell(hubs, 0, hubs));
    state->least = TAKE(memory, double, hubs);
    state->pair = arena_take(memory, cell(work->size, 0, work->size), sizeof *state->pair);
    packing_init(&work->lp, memory, resources, state->capacity);
    if (memory->failed) return;
    for (int i = 0; i < hubs; i++) state->place[work->order[i]] = i;
}

static void begin_end(const routing_work *work, end *side, int node, const double *leg) {
    struct spoke_link_work *state = work->spoke_link;
    int hubs = work->costs->hubs;
    const int *column = spoke_columns(work, node);
    side->hub = state->lists + cell(node, 0, hubs);
    side->value = spoke_values(work, node);
    side->leg = leg;
    if (!state->alive[node]) {
        for (int k = 0; k < hubs; k++)
            if (column[k] >= 0 && side->value[k] > 0) side->hub[state->alive[node]++] = k;
        state->used[node] = state->alive[node];
        for (int k = 0; k < hubs; k++)
            if (column[k] >= 0 && !(side->value[k] > 0)) side->hub[state->alive[node]++] = k;
    }
    side->alive = state->alive[node];
    side->used = state->used[node];
}

/* The link's resource, or none if it lets through all that the spokes do. */
static int link_resource(const routing_work *work, int k, int l) {
    const struct spoke_link_work *state = work->spoke_link;
    int hubs = work->costs->hubs, i = state->place[k], j = state->place[l];
    if (work->point->link_column[cell(k, l, hubs)] < 0) return work->lp.resources;
    const double *from = state->from.value, *to = state->to.value;
    double y = work->point->link_value[cell(k, l, hubs)];
    double wanted = lesser(from[k], to[l]) + (k == l ? 0 : lesser(from[l], to[k]));
    if (y >= lesser(wanted, 1) - 1e-10) return work->lp.resources;
    int resource = 3 * hubs + (i < j ? i * work->size + j : j * work->size + i);
    state->capacity[resource] = y;
    return resource;
}

/* The hub's resource, or none. It is a little wider than z, so that a tie puts the dual on the spoke. */
static int hub_resource(const routing_work *work, int k) {
    int resource = 2 * work->costs->hubs + k;
    if (work->point->spokes->single || work->point->hub_value[k] >= 1) return work->lp.resources;
    work->spoke_link->capacity[resource] = work->point->hub_value[k] * (1 + 1e-9);
    return resource;
}

static void list_pairs(const routing_work *work) {
    struct spoke_link_work *state = work->spoke_link;
    const bnc_costs *costs = work->costs;
    state->pairs = 0;
    for (int a = 0; a < state->from.used; a++)
        for (int b = 0; b < state->to.used; b++) {
            int k = state->from.hub[a], l = state->to.hub[b], *resource = state->pair[state->pairs].resource;
            size_t at = cell(k, l, costs->hubs);
            double path = work->collect[k] + costs->transfer[at] + work->deliver[l];
            state->pair[state->pairs++].cost = costs->factor[at] * path;
            state->capacity[resource[0] = k] = state->from.value[k];
            state->capacity[resource[1] = costs->hubs + l] = state->to.value[l];
            resource[2] = link_resource(work, k, l);
            resource[3] = hub_resource(work, k);
            resource[4] = k == l ? work->lp.resources : hub_resource(work, l);
        }
}

/* The LP's pricer: the pair of hubs that pays least under the present duals. */
static double price_pairs(const packing_lp *lp, void *context, packing_column *column) {
    const struct spoke_link_work *state = context;
    double least = lp->u;
    int best = -1;
    for (int at = 0; at < state->pairs; at++) {
        double price = state->pair[at].cost;
        for (int i = 0; i < 5; i++) price += lp->price[state->pair[at].resource[i]];
        best = price < least ? at : best;
        least = lesser(price, least);
    }
    if (best < 0) return 0;
    for (int i = 0; i < 5; i++)
        if (state->pair[best].resource[i] != lp->resources)
            column->resource[column->count++] = state->pair[best].resource[i];
    column->name[0] = best;
    return least - lp->u;
}

/* Writes the duals of links and hubs, times 1 or 0, into `extra` and v. The first time, it also charges the links. */
static void show_duals(routing_work *work, double times) {
    const packing_lp *lp = &work->lp;
    int hubs = work->costs->hubs;
    double *extra = work->spoke_link->extra;
    for (int row = 1; row < lp->rows; row++) {
        int resource = lp->resource_of[row], link = resource - 3 * hubs;
        double price = times * lp->price[resource];
        if (link < 0) continue;
        int k = work->order[link / work->size], l = work->order[link % work->size];
        extra[cell(k, l, hubs)] = extra[cell(l, k, hubs)] = price;
        work->group_pi[link] += work->flow * price;
    }
    for (int row = 1; row < lp->rows; row++) {
        int k = lp->resource_of[row] - 2 * hubs;
        if (k < 0 || k >= hubs) continue;
        work->v[k] = lp->price[lp->resource_of[row]];
        extra[cell(k, k, hubs)] = times * (extra[cell(k, k, hubs)] - work->v[k]);
    }
}

/* Sets `least`, for each hub of the other end, to the most that (*) allows beside the first `count` hubs of `side`. */
VECTORISED static void most_allowed(const routing_work *work, const end *side, int count, const end *other) {
    const struct spoke_link_work *state = work->spoke_link;
    int hubs = work->costs->hubs;
    double *restrict least = state->least, cap = state->cap;
    for (int l = 0; l < hubs; l++) least[l] = other->most;
    for (int a = 0; a < count; a++) {
        int k = side->hub[a];
        size_t row = cell(k, 0, hubs);
        const double *restrict arcs = side->arcs + row, potential = side->potential[k];
        if (!state->extra) {
#pragma omp simd
            for (int l = 0; l < hubs; l++) least[l] = lesser(lesser(arcs[l], cap) - potential, least[l]);
            continue;
        }
        const double *factor = work->costs->factor + row, *extra = state->extra + row, *leg = other->leg, *v = work->v;
        double own_leg = side->leg[k], own = v[k] - potential;
#pragma omp simd
        for (int l = 0; l < hubs; l++)
            least[l] = lesser(lesser(factor[l] * (own_leg + arcs[l] + leg[l]), cap) + extra[l] + v[l] + own, least[l]);
    }
}

static void raise_potentials(const routing_work *work, const end *side, const end *other) {
    most_allowed(work, other, other->alive, side);
    for (int a = 0; a < side->alive; a++) side->potential[side->hub[a]] = work->spoke_link->least[side->hub[a]];
}

/* The guess is shifted to agree with the support on average. */
static void guess_potentials(const routing_work *work) {
    const struct spoke_link_work *state = work->spoke_link;
    const end *from = &state->from;
    double factor = work->costs->factor[cell(from->hub[0], state->to.hub[0], work->costs->hubs)];
    double offset = 0, weight = 0;
    for (int a = 0; a < from->used; a++) {
        int k = from->hub[a];
        offset += from->value[k] * (from->potential[k] - factor * guessed_cost_from(work, k));
        weight += from->value[k];
    }
    offset = weight > 0 ? offset / weight : 0;
    most_allowed(work, &state->to, state->to.used, from);
    for (int a = from->used; a < from->alive; a++) {
        int k = from->hub[a];
        double guess = greater(offset + factor * guessed_cost_from(work, k), -state->cap);
        from->potential[k] = lesser(lesser(guess, state->cap), state->least[k]);
    }
}

void solve_spoke_link(routing_work *work) {
    struct spoke_link_work *state = work->spoke_link;
    struct spoke_work *spokes = work->spokes;
    end *from = &state->from, *to = &state->to;
    int hubs = work->costs->hubs, single = work->point->spokes->single;
    size_t bytes = (size_t)hubs * sizeof(double);
    begin_end(work, from, work->origin, work->collect);
    begin_end(work, to, work->destination, work->deliver);
    memset(work->v, 0, bytes);
    memset(spokes->first, 0, bytes);
    memset(spokes->last, 0, bytes);
    work->u = 0;
    if (!from->alive || !to->alive) return;

    state->cap = lesser(FALLBACK_FACTOR * work->point->spokes->dearest, work->point->ceiling / work->flow);
    state->cap = lesser(state->cap, work->outside);
    list_pairs(work);
    packing_forget(&work->lp);
    packing_solve(&work->lp, state->cap, price_pairs, NULL, state);
    double u = lesser(work->lp.u, state->cap);
    for (int a = 0; a < from->used; a++) from->potential[from->hub[a]] = u - work->lp.price[from->hub[a]];
    for (int b = 0; b < to->used; b++) to->potential[to->hub[b]] = -work->lp.price[hubs + to->hub[b]];
    from->most = single ? INFINITY : u;
    to->most = single ? INFINITY : 0;

    show_duals(work, 1);
    if (from->used < from->alive) guess_potentials(work);
    raise_potentials(work, to, from);
    raise_potentials(work, from, to);
    show_duals(work, 0);

    work->u = u;
    for (int a = 0; a < from->alive; a++) spokes->first[from->hub[a]] = u - from->potential[from->hub[a]];
    for (int b = 0; b < to->alive; b++) spokes->last[to->hub[b]] = -to->potential[to->hub[b]];
}
