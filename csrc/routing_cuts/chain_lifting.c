/* Lifts one leaf's duals (chain_cuts.c) to every chain in the whole graph.
 *
 * A chain "pays" its own cost and the duals v and pi of its hubs and links. That file's inequality (*) says that every
 * chain pays at least u. The proof is a label L[k] on each hub: at most what any chain has paid on leaving k. With
 * c[k, l] the cost along a link, it is enough that
 *
 *     L[k] <= collect[k] + v[k]                                 a chain starts at k
 *     L[l] <= L[k] + c[k, l] + pi[k, l] + v[l]                  it goes on to l
 *     u    <= L[k] + c[k, l] + pi[k, l] + v[l] + deliver[l]     it ends at l
 *
 * since adding these along a chain gives (*). A chain that returns to its first hub pays that v only once, and is
 * covered apart. A hub from which no chain can end below u needs no test.
 *
 * `charge_links` raises every pi by what these inequalities lack, whatever the labels are. So the cut is valid even if
 * all before it went wrong: that only chooses labels and v for which little is charged, and nothing on the support. */
#include "routing_cuts/chains.h"

struct chain_lifting {
    const chain_side *ahead, *behind;
    double u;
    const double *start, *finish; /* by hub: the first leg and the last */
    double *go;                   /* from leaving a hub by a link, within the support, to the destination */
    double *floor;                /* the least that a chain must have paid on arriving */
    double *arrive, *label, *rest, *budget, *only_start, *only_finish, *no_toll;
};

void prepare_chain_lifting(struct chain_work *chains, arena *memory) {
    struct chain_lifting *lifting = chains->lifting = TAKE(memory, struct chain_lifting, 1);
    if (memory->failed) return;
    double **vectors[] = {&lifting->go,         &lifting->floor,       &lifting->arrive,
                          &lifting->label,      &lifting->rest,        &lifting->budget,
                          &lifting->only_start, &lifting->only_finish, &lifting->no_toll};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TAKE(memory, double, chains->hubs);
}

ALWAYS_INLINE const double *tolls_at(const struct chain_work *chains, int k, int wanted) {
    return wanted && chains->toll ? chains->toll + cell(k, 0, chains->hubs) : chains->lifting->no_toll;
}

/* The index of the least a + b below `limit`, or -1. */
ALWAYS_INLINE int least_below(int count, const double *a, const double *b, double limit) {
    double least = limit;
#pragma omp simd reduction(min : least)
    for (int k = 0; k < count; k++) least = a[k] + b[k] < least ? a[k] + b[k] : least;
    for (int k = 0; least < limit; k++)
        if (a[k] + b[k] == least) return k;
    return -1;
}

/* Backwards from the destination, as far as a chain below u can reach. */
VECTORISED static void complete_within_support(const struct chain_work *chains) {
    const struct chain_lifting *lifting = chains->lifting;
    int hubs = chains->hubs, size = chains->support.size, width = chains->support.width,
        forwards = lifting->ahead == chains->side;
    double *restrict go = lifting->go, *restrict left = lifting->label, *restrict before = lifting->rest;
    for (int k = 0; k < hubs; k++) go[k] = INFINITY;
    for (int k = 0; k < size; k++) {
        left[k] = chains->v[k] + lifting->finish[k];
        before[k] = lifting->behind->onward[k];
    }
    for (int l; (l = least_below(size, left, before, lifting->u)) >= 0;) {
        const double *into = lifting->behind->arc + cell(l, 0, hubs), *toll = tolls_at(chains, l, 1);
        double onward = left[l], own = go[l];
        before[l] = INFINITY;
        for (int k = 0; k < size; k++) {
            go[k] = lesser(chains->support.arc[forwards ? cell(k, l, width) : cell(l, k, width)] + onward, go[k]);
            left[k] = lesser(chains->v[k] + go[k], left[k]);
        }
        go[l] = own;
#pragma omp simd
        for (int k = size; k < hubs; k++) go[k] = lesser(into[k] + toll[k] + onward, go[k]);
    }
    for (int k = 0; k < hubs; k++) lifting->floor[k] = lifting->u - lesser(lifting->finish[k], go[k]);
}

/* Labels in A* order. Where a chain arrives too cheaply, the hub pays if it is one from `payers` on, and
 * otherwise the label is raised, which leaves it to the link. */
VECTORISED static void spread_labels(const struct chain_work *chains, int payers) {
    const struct chain_lifting *lifting = chains->lifting;
    int hubs = chains->hubs;
    double *restrict v = chains->v, *restrict label = lifting->label, *restrict arrive = lifting->arrive,
                     *restrict rest = lifting->rest;
    const double *start = lifting->start, *floor = lifting->floor;
    for (int k = 0; k < hubs; k++) {
        label[k] = start[k] + v[k];
        arrive[k] = INFINITY;
        rest[k] = lifting->ahead->onward[k];
    }
    for (int k; (k = least_below(hubs, label, rest, lifting->u)) >= 0;) {
        const double *arc = lifting->ahead->arc + cell(k, 0, hubs), *toll = tolls_at(chains, k, payers < hubs);
        double so_far = label[k], own = arrive[k];
        rest[k] = INFINITY;
#pragma omp simd
        for (int l = 0; l < hubs; l++) arrive[l] = lesser(so_far + arc[l] + toll[l], arrive[l]);
        arrive[k] = own;
#pragma omp simd
        for (int l = 0; l < hubs; l++) {
            double paid = l >= payers ? greater(floor[l] - arrive[l], v[l]) : v[l];
            double leave = lesser(start[l] + paid, greater(arrive[l] + paid, floor[l]));
            v[l] = paid;
            label[l] = rest[l] < INFINITY ? leave : label[l];
        }
    }
}

/* A link pays the most that any use of it is short: in either direction, or out and back from either end. */
VECTORISED static void charge_links(const struct chain_work *chains, int with_returns, double weight, double *charges) {
    const struct chain_lifting *lifting = chains->lifting;
    int hubs = chains->hubs;
    double *restrict need = lifting->arrive, *restrict out = lifting->label, *restrict budget = lifting->budget;
    const double *v = chains->v, *life = chains->hub_life;
    for (int k = 0; k < hubs; k++) {
        /* A chain that leaves a hub with this much paid cannot end below u. */
        double enough = lifting->u - lifting->ahead->onward[k];
        need[k] = greater(lifting->floor[k], lesser(out[k], enough)) - v[k];
        budget[k] = with_returns ? lifting->u - lifting->start[k] - lifting->finish[k] - v[k] : -INFINITY;
        if (!(out[k] < enough)) {
            out[k] = INFINITY;
            budget[k] = -INFINITY;
        }
    }
    for (int k = 0; k < hubs; k++) {
        if (isinf(out[k])) continue;
        size_t row = cell(k, 0, hubs);
        const double *there = lifting->ahead->arc + row, *back = lifting->behind->arc + row,
                     *link_life = chains->link_life + row;
        const double *plain_there = lifting->ahead->plain + row, *plain_back = lifting->behind->plain + row;
        double *restrict pi = charges + row, share = weight * life[k];
        double on_loop = pi[k] + share * link_life[k] * greater(budget[k] - there[k], 0);
        double out_k = out[k], need_k = need[k], budget_k = budget[k], v_k = v[k];
#pragma omp simd
        for (int l = 0; l < hubs; l++) {
            double ours = greater(need[l] - out_k, budget_k - v[l] - plain_back[l]) - there[l];
            double theirs = greater(need_k - out[l], budget[l] - v_k - plain_there[l]) - back[l];
            pi[l] += (ours > theirs    ? share
                      : ours == theirs ? share / 2
                                       : 0) *
                     life[l] * link_life[l] * greater(ours, 0);
        }
        pi[k] = on_loop;
    }
}

/* With asymmetric costs, a round of three links or more can be the cheapest way through one hub. */
static void cover_rounds(const struct chain_work *chains, double weight, double *charges) {
    struct chain_lifting *lifting = chains->lifting;
    const double *collect = lifting->ahead->collect, *deliver = lifting->behind->collect;
    lifting->start = lifting->only_start;
    lifting->finish = lifting->only_finish;
    for (int k = 0; k < chains->hubs; k++) lifting->only_start[k] = lifting->only_finish[k] = INFINITY;
    for (int k = 0; k < chains->hubs; k++) {
        if (!(collect[k] + chains->v[k] + greater(deliver[k], lifting->ahead->onward[k]) < lifting->u)) continue;
        lifting->only_start[k] = collect[k];
        lifting->only_finish[k] = deliver[k] - chains->v[k];
        complete_within_support(chains);
        spread_labels(chains, chains->hubs);
        charge_links(chains, 0, weight, charges);
        lifting->only_start[k] = lifting->only_finish[k] = INFINITY;
    }
}

void lift_chains(struct chain_work *chains, double u, double weight, double *charges) {
    struct chain_lifting *lifting = chains->lifting;
    int hubs = chains->hubs, size = chains->support.size;
    /* The later hub or link of a chain pays more, so the direction alternates. */
    chains->turn ^= 1;
    lifting->ahead = chains->side + chains->turn;
    lifting->behind = chains->side + !chains->turn;
    lifting->start = lifting->ahead->collect;
    lifting->finish = lifting->behind->collect;
    lifting->u = u;
    complete_within_support(chains);
    for (int k = size; k < hubs; k++) {
        double by_loop = lifting->ahead->arc[cell(k, k, hubs)] + tolls_at(chains, k, 1)[k] + lifting->finish[k];
        chains->v[k] = greater(u - lifting->start[k] - lesser(lifting->go[k], by_loop), 0);
    }
    spread_labels(chains, size);
    if (chains->toll && size < hubs) spread_labels(chains, hubs);
    charge_links(chains, 1, weight, charges);
    if (!chains->symmetric) cover_rounds(chains, weight, charges);
}
