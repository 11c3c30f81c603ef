/* The kernel for commodities that take the cheapest surviving chain.
 *
 * z and y are as in single_link.c. M is the outside price, and C[P] that of a unit over the chain P. The outcomes
 * of the failures are parted into leaves, each of which decides that some hubs and links fail and that some survive.
 * In a leaf, s[k] is the chance that hub k survives, and s[e] that link e does with both its ends. Its LP is
 *
 *     min  sum C[P] x[P] + M x[lost]
 *          sum x[P] + x[lost] = 1                                 (dual u)
 *          sum of x over the chains that take link e <= s[e] y[e] (dual pi[e] >= 0)
 *          sum of x over the chains that pass hub k <= s[k] z[k]  (dual v[k] >= 0)
 *
 * The dual maximises u - sum s v z - sum s pi y, subject to u <= M and
 *
 *     u - (v of each hub of P, once) - (pi of each link of P, once) <= C[P]    for every chain that may survive.  (*)
 *
 * In each outcome of the leaf, a network then pays at least u less the duals of its surviving parts. The mean of that
 * over the leaf is the dual's objective, and the cut is the sum over the leaves, each weighted by its probability.
 * So it is valid for any partition, and a finer one only makes it stronger. The simplex method finds the duals over the
 * support, and chain_lifting.c makes (*) hold in the whole graph.
 *
 * Spokes add the two kinds of row of spokes.h, each with its hub's s as a factor. chain_spokes.c has their duals.
 * Under single allocation, chain_layers.c takes the failures of some links out of the leaves. */
#include "routing_cuts/chains.h"
#include "routing_cuts/spokes.h"

enum { MAX_SPLITS = 24, MAX_DEPTH = 200, MAX_SOLVES = 50000 };

/* A resource is a hub of the support, by place, or after those one of its links. With spokes, the origin's follow, and
 * then the destination's, each by its hub's place. */
struct outcome_work {
    double *open, *capacity, *usage; /* by resource; by resource; by row */
    int *resource_at;                /* size x size */
    int *decided, decisions, solves, columns;
    int at_root; /* whether the LP's basis is for the capacities before any decision */
    double *along;
    double *between;           /* size x size, as `fill_between` makes it */
    double *onward;            /* nodes x size: from each hub of the support, within it */
    unsigned char *has_onward; /* by node */
    double *lives;             /* of the decided resources, before they were */
};

static inline int spoke_resource(const routing_work *work, int side, int place) {
    return work->size + work->links + side * work->size + place;
}

static inline int is_link(const routing_work *work, int resource) {
    return resource >= work->size && resource < work->size + work->links;
}

/* Puts a link's price on both its arcs, in the graph of each direction of travel. */
static void set_arcs(const struct chain_work *chains, const support_link *link, double price) {
    size_t both[2] = {cell(link->i, link->j, chains->hubs), cell(link->j, link->i, chains->hubs)};
    for (int i = 0; i < 4; i++) chains->side[i / 2].arc[both[i % 2]] = chains->side[i / 2].plain[both[i % 2]] + price;
}

/* The chance that a resource survives, given what the leaf has decided. */
static double life_of(const routing_work *work, int resource) {
    if (resource < work->size) return work->chains->hub_life[resource];
    const support_link *link = work->link + resource - work->size;
    return work->chains->link_life[cell(link->i, link->j, work->costs->hubs)];
}

/* Decides a resource: 0 takes it out of every graph, and any other value puts it back. */
static void set_life(const routing_work *work, int resource, double life) {
    struct chain_work *chains = work->chains;
    double price = life > 0 ? 0 : INFINITY;
    if (resource < work->size) {
        chains->hub_life[resource] = life;
        chains->support.hub_price[resource] = price;
        return;
    }
    const support_link *link = work->link + resource - work->size;
    chains->link_life[cell(link->i, link->j, chains->hubs)] = chains->link_life[cell(link->j, link->i, chains->hubs)] =
        life;
    price_link(&chains->support, link->i, link->j, price);
    set_arcs(chains, link, price);
}

/* With the ends' too, since a failed hub takes its links with it. */
static double whole_life(const routing_work *work, const support_link *link) {
    const struct chain_work *chains = work->chains;
    double ends = chains->hub_life[link->i] * (link->i == link->j ? 1 : chains->hub_life[link->j]);
    return ends * chains->link_life[cell(link->i, link->j, chains->hubs)];
}

/* Writes the LP's prices, times 1 or 0, into the support. */
static void show_prices(const routing_work *work, double times) {
    const packing_lp *lp = &work->lp;
    chain_graph *support = &work->chains->support;
    for (int row = 1; row < lp->rows; row++) {
        int resource = lp->resource_of[row], e = resource - work->size;
        if (e < 0)
            support->hub_price[resource] = times * lp->price[resource];
        else if (is_link(work, resource))
            price_link(support, work->link[e].i, work->link[e].j, times * lp->price[resource]);
        else {
            int side = (e - work->links) / work->size, place = (e - work->links) % work->size;
            double *leg = side ? support->deliver : support->collect;
            leg[place] = work->chains->side[side].collect[place] + times * lp->price[resource];
        }
    }
}

static void use(packing_column *column, int resource) {
    for (int i = 0; i < column->count; i++)
        if (column->resource[i] == resource) return;
    column->resource[column->count++] = resource;
}

/* A column is named by its first and last hub, and by where its cost between them is kept. */
static double chain_cost(const void *context, const int *name) {
    const routing_work *work = context;
    const struct chain_work *chains = work->chains;
    return chains->side[0].collect[name[0] / work->size] + chains->outcomes->along[name[1]] +
           chains->side[1].collect[name[0] % work->size];
}

/* The LP's pricer: the chain that pays least under the present duals. */
static double price_chain(const packing_lp *lp, void *context, packing_column *column) {
    const routing_work *work = context;
    chain_graph *support = &work->chains->support;
    const double *capacity = lp->capacity;
    show_prices(work, 1);
    /* The duals of the last spokes are often most of what is still to pay, so the estimate takes them in. */
    if (work->spokes) fill_onward(support, work->chains->outcomes->between, support->deliver, support->onward);
    cheapest_chain(support, lp->u);
    if (!support->links) return 0;
    const int *hub = support->hub;
    struct outcome_work *outcomes = work->chains->outcomes;
    double along = 0;
    use(column, hub[0]);
    for (int at = 0; at < support->links; at++) {
        size_t arc = cell(hub[at], hub[at + 1], work->size);
        int link = outcomes->resource_at[arc];
        along += support->plain[cell(hub[at], hub[at + 1], support->width)];
        use(column, hub[at + 1]);
        /* A link as open as one of its ends needs no row, and the dual is stronger on the hub. */
        if (capacity[link] < lesser(capacity[hub[at]], capacity[hub[at + 1]]) * (1 - 1e-10)) use(column, link);
    }
    if (work->spokes) {
        use(column, spoke_resource(work, 0, hub[0]));
        use(column, spoke_resource(work, 1, hub[support->links]));
    }
    column->name[0] = hub[0] * work->size + hub[support->links];
    column->name[1] = outcomes->columns = (outcomes->columns + 1) % PACKING_MOST_COLUMNS;
    outcomes->along[outcomes->columns] = along;
    double price = chain_cost(work, column->name);
    for (int i = 0; i < column->count; i++) price += lp->price[column->resource[i]];
    return price - lp->u;
}

/* Capped where the leaf alone would cost more than any commodity is charged. */
static double lost_cost_of(const routing_work *work, double chance) {
    return lesser(work->point->ceiling / (work->flow * chance), work->outside);
}

/* Hubs and links get a little wider, so that a tie puts the dual on the spoke, where it is stronger. */
static void set_spoke_capacities(const routing_work *work) {
    const struct chain_work *chains = work->chains;
    double *capacity = chains->outcomes->capacity;
    for (int resource = 0; resource < work->size + work->links; resource++) capacity[resource] *= 1 + 1e-9;
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < work->size; i++)
            capacity[spoke_resource(work, side, i)] = chains->spokes.open[side][i] * chains->hub_life[i];
}

/* Returns u. */
static double solve_leaf(routing_work *work, double chance) {
    struct outcome_work *outcomes = work->chains->outcomes;
    for (int i = 0; i < work->size; i++) outcomes->capacity[i] = outcomes->open[i] * work->chains->hub_life[i];
    for (int e = 0; e < work->links; e++)
        outcomes->capacity[work->size + e] = outcomes->open[work->size + e] * whole_life(work, work->link + e);
    if (work->spokes) set_spoke_capacities(work);
    double lost_cost = lost_cost_of(work, chance);
    outcomes->solves++;
    if (outcomes->decisions || !outcomes->at_root) packing_forget(&work->lp);
    outcomes->at_root = !outcomes->decisions;
    packing_solve(&work->lp, lost_cost, price_chain, chain_cost, work);
    show_prices(work, 0);
    return lesser(work->lp.u, lost_cost);
}

/* Lifts with legs that include the spokes' duals, and adds those to the commodity's. Returns the leaf's new u. */
static double lift_with_spokes(routing_work *work, double u, double chance) {
    struct chain_work *chains = work->chains;
    const double *legs[2] = {work->collect, work->deliver};
    double *sums[2] = {work->spokes->first, work->spokes->last};
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < chains->hubs; i++)
            chains->spokes.dual[side][i] = i < work->size ? work->lp.price[spoke_resource(work, side, i)] : 0;
    u = choose_spoke_duals(work, u, lost_cost_of(work, chance));
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < chains->hubs; i++) chains->side[side].collect[i] += chains->spokes.dual[side][i];
    lift_chains(chains, u, work->flow * chance, work->far_pi);
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < chains->hubs; i++) {
            chains->side[side].collect[i] = legs[side][work->order[i]];
            sums[side][work->order[i]] += chance * chains->hub_life[i] * chains->spokes.dual[side][i];
        }
    return u;
}

/* Lifts the leaf's duals, and adds them to the commodity's, weighted by its `chance`. */
static void add_leaf(routing_work *work, double u, double chance) {
    struct chain_work *chains = work->chains;
    const packing_lp *lp = &work->lp;
    show_prices(work, 1);
    memcpy(chains->v, chains->support.hub_price, (size_t)work->size * sizeof(double));
    for (int row = 1; row < lp->rows; row++) {
        if (!is_link(work, lp->resource_of[row])) continue;
        const support_link *link = work->link + lp->resource_of[row] - work->size;
        double price = lp->price[lp->resource_of[row]];
        set_arcs(chains, link, price);
        work->far_pi[cell(link->i, link->j, chains->hubs)] += work->flow * chance * price * whole_life(work, link);
    }
    if (work->spokes)
        u = lift_with_spokes(work, u, chance);
    else
        lift_chains(chains, u, work->flow * chance, work->far_pi);
    work->u += chance * u;
    for (int i = 0; i < chains->hubs; i++)
        if (chains->hub_life[i] > 0) work->v[work->order[i]] += chance * chains->hub_life[i] * chains->v[i];
    show_prices(work, 0);
    for (int row = 1; row < lp->rows; row++)
        if (is_link(work, lp->resource_of[row])) set_arcs(chains, work->link + lp->resource_of[row] - work->size, 0);
}

/* The undecided resources whose failure would move enough flow, those that move most first. */
static int choose_splits(const routing_work *work, double chance, int *chosen) {
    double moved[MAX_SPLITS], *usage = work->chains->outcomes->usage;
    int count = 0;
    packing_usage(&work->lp, usage);
    for (int row = 1; row < work->lp.rows && count < MAX_SPLITS; row++) {
        int resource = work->lp.resource_of[row], at = count;
        /* Spokes never fail. */
        if (resource >= work->size + work->links) continue;
        const support_link *link = is_link(work, resource) ? work->link + resource - work->size : NULL;
        if (link && work->chains->is_layered[cell(link->i, link->j, work->chains->hubs)]) continue;
        double flow = work->flow * chance * (1 - life_of(work, resource)) * usage[row];
        if (!(flow > work->point->negligible)) continue;
        for (count++; at && moved[at - 1] < flow; at--) {
            moved[at] = moved[at - 1];
            chosen[at] = chosen[at - 1];
        }
        moved[at] = flow;
        chosen[at] = resource;
    }
    return count;
}

static void explore(routing_work *work, double chance, int depth) {
    struct outcome_work *outcomes = work->chains->outcomes;
    int before = outcomes->decisions, chosen[MAX_SPLITS];
    for (;;) {
        double u = solve_leaf(work, chance);
        int count = depth < MAX_DEPTH && outcomes->solves < MAX_SOLVES ? choose_splits(work, chance, chosen) : 0;
        if (!count) {
            add_leaf(work, u, chance);
            break;
        }
        for (int i = 0; i < count; i++) {
            double life = outcomes->lives[outcomes->decisions] = life_of(work, chosen[i]);
            outcomes->decided[outcomes->decisions++] = chosen[i];
            set_life(work, chosen[i], 0);
            explore(work, chance * (1 - life), depth + 1);
            set_life(work, chosen[i], 1);
            chance *= life;
        }
    }
    for (int at = before; at < outcomes->decisions; at++) set_life(work, outcomes->decided[at], outcomes->lives[at]);
    outcomes->decisions = before;
}

/* Reads the x of the commodity's two ends, and bars the spokes with x = 0 from the LP. */
static void begin_spokes(const routing_work *work) {
    struct chain_work *chains = work->chains;
    int node[2] = {work->origin, work->destination};
    double *legs[2] = {chains->support.collect, chains->support.deliver};
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < chains->hubs; i++) {
            double open = chains->spokes.open[side][i] = spoke_values(work, node[side])[work->order[i]];
            if (i < work->size && !(open > 0)) legs[side][i] = INFINITY;
        }
    memset(work->spokes->first, 0, (size_t)chains->hubs * sizeof(double));
    memset(work->spokes->last, 0, (size_t)chains->hubs * sizeof(double));
    /* The capacities are this commodity's own, so the last basis is of no use. */
    chains->outcomes->at_root = 0;
}

/* A far better estimate for the search than the whole graph gives. It is made once for each destination. */
static const double *onward_in_support(const routing_work *work) {
    struct outcome_work *outcomes = work->chains->outcomes;
    const chain_graph *support = &work->chains->support;
    double *onward = outcomes->onward + cell(work->destination, 0, work->size);
    if (!outcomes->has_onward[work->destination]) fill_onward(support, outcomes->between, support->deliver, onward);
    outcomes->has_onward[work->destination] = 1;
    return onward;
}

void solve_chains(routing_work *work, int starts_group) {
    struct chain_work *chains = work->chains;
    /* So that a group's cut does not depend on which group the thread had before. */
    if (starts_group) chains->turn = chains->outcomes->at_root = 0;
    for (int i = 0; i < chains->hubs; i++) {
        int k = work->order[i];
        chains->side[0].collect[i] = work->collect[k];
        chains->side[0].onward[i] = work->onward[k];
        chains->side[1].collect[i] = work->deliver[k];
        chains->side[1].onward[i] = work->inward[k];
    }
    size_t bytes = (size_t)work->size * sizeof(double);
    memcpy(chains->support.collect, chains->side[0].collect, bytes);
    memcpy(chains->support.deliver, chains->side[1].collect, bytes);
    if (work->spokes)
        begin_spokes(work);
    else
        memcpy(chains->support.onward, onward_in_support(work), bytes);
    work->u = 0;
    memset(work->v, 0, (size_t)chains->hubs * sizeof(double));
    chains->outcomes->solves = 0;
    explore(work, 1, 0);
    if (chains->end_risk > 0) add_end_hub_failures(work);
}

/* Renumbers the costs by place. What fails for certain is left out. */
static void copy_costs(const routing_work *work) {
    struct chain_work *chains = work->chains;
    const bnc_costs *costs = work->costs;
    int hubs = chains->hubs;
    chains->symmetric = 1;
    for (int i = 0; i < hubs; i++) {
        chains->hub_life[i] = 1 - costs->hub_failure[work->order[i]];
        for (int j = 0; j < hubs; j++) {
            size_t from = cell(work->order[i], work->order[j], hubs), to = cell(i, j, hubs);
            double there = costs->transfer[from], back = costs->reverse[from];
            double down = costs->factor[from] < 1 && chains->hub_life[i] > 0 && costs->hub_failure[work->order[j]] < 1
                              ? 0
                              : INFINITY;
            chains->side[0].plain[to] = chains->side[0].arc[to] = there + down;
            chains->side[1].plain[to] = chains->side[1].arc[to] = back + down;
            chains->link_life[to] = 1 - costs->factor[from];
            chains->symmetric &= there == back;
            if (chains->toll && (i >= work->size || j >= work->size) && there < INFINITY)
                chains->toll[to] = work->point->tolled[from] - there;
        }
    }
}

/* Builds the graph of the hubs and links that the point uses. */
static void list_support(routing_work *work) {
    struct chain_work *chains = work->chains;
    chain_graph *support = &chains->support;
    double *open = chains->outcomes->open;
    int size = work->size;
    for (int i = 0; i < size; i++) open[i] = work->point->hub_value[work->order[i]];
    for (int i = 0; i < size; i++)
        for (int j = i; j < size; j++) {
            size_t at = cell(work->order[i], work->order[j], chains->hubs), place = cell(i, j, chains->hubs);
            double y = work->point->link_column[at] < 0 ? INFINITY : work->point->link_value[at];
            if (!(y > 0) || isinf(chains->side[0].plain[place])) continue;
            support->plain[cell(i, j, support->width)] = chains->side[0].plain[place];
            support->plain[cell(j, i, support->width)] = chains->side[1].plain[place];
            price_link(support, i, j, 0);
            chains->outcomes->resource_at[cell(i, j, size)] = chains->outcomes->resource_at[cell(j, i, size)] =
                size + work->links;
            open[size + work->links] = lesser(y, lesser(open[i], open[j]));
            work->link[work->links++] = (support_link){.i = i, .j = j};
        }
    support->symmetric = chains->symmetric;
}

void prepare_chains(routing_work *work, int layer, arena *memory) {
    struct chain_work *chains = work->chains = TAKE(memory, struct chain_work, 1);
    struct outcome_work *outcomes = TAKE(memory, struct outcome_work, 1);
    if (memory->failed) return;
    int hubs = chains->hubs = work->costs->hubs;
    size_t arcs = cell(hubs, 0, hubs), most = cell(work->size, 3 * work->size, work->size) + 1;
    chains->outcomes = outcomes;
    chain_graph_init(&chains->support, memory, work->size);
    for (chain_side *side = chains->side; side < chains->side + 2; side++)
        *side = (chain_side){TAKE(memory, double, arcs), TAKE(memory, double, arcs), TAKE(memory, double, hubs),
                             TAKE(memory, double, hubs)};
    chains->hub_life = TAKE(memory, double, hubs);
    chains->link_life = TAKE(memory, double, arcs);
    chains->toll = work->point->tolled ? TAKE(memory, double, arcs) : NULL;
    chains->is_layered = TAKE(memory, unsigned char, arcs);
    chains->v = TAKE(memory, double, hubs);
    double **vectors[] = {&outcomes->open, &outcomes->capacity, &outcomes->usage, &outcomes->lives};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TAKE(memory, double, most);
    outcomes->resource_at = TAKE(memory, int, most);
    outcomes->along = TAKE(memory, double, PACKING_MOST_COLUMNS);
    outcomes->between = TAKE(memory, double, most);
    outcomes->onward = TAKE(memory, double, cell(work->costs->nodes, 0, work->size));
    outcomes->has_onward = TAKE(memory, unsigned char, work->costs->nodes);
    outcomes->decided = TAKE(memory, int, most);
    prepare_chain_lifting(chains, memory);
    if (work->spokes) prepare_chain_spokes(chains, memory);
    if (memory->failed) return;
    copy_costs(work);
    if (work->point->firm > 0) set_up_chain_layer(work, layer);
    list_support(work);
    fill_between(&chains->support, outcomes->between);
    packing_init(&work->lp, memory, spoke_resource(work, work->spokes ? 2 : 0, 0), outcomes->capacity);
}
