/* The kernel for commodities that take one link. Lifting makes
 *
 *     u - pi[k, l] - v[k] - v[l] <= cost[k, l]
 *
 * hold on every link, a loop counting v[k] once. That makes the cut valid: a network's cheapest link is
 * open with both its ends, so the cut, whose other coefficients are not negative, is at most that link's
 * cost. Duals only ever rise, so a link that is covered stays covered; and a link is skipped only where
 * a lower bound on its cost covers it already. None of this relies on the simplex having finished. */
#include "routing.h"

/* Lifting skips whole blocks of hubs by a bound, which pays if neighbours in the order are neighbours on the map. */
enum { HUBS_PER_BLOCK = 16 };

void prepare_single_link(routing_work *work, arena *memory) {
    const bnc_costs *costs = work->costs;
    int hubs = costs->hubs;
    work->blocks = (hubs + HUBS_PER_BLOCK - 1) / HUBS_PER_BLOCK;
    work->block_transfer = TAKE(memory, double, cell(hubs, 0, work->blocks));
    work->block_price = TAKE(memory, double, work->blocks);
    work->promising = TAKE(memory, int, work->blocks);
    work->loop_cost = TAKE(memory, double, hubs);
    work->loop_factor = TAKE(memory, double, hubs);
    work->settled = TAKE(memory, double, hubs);
    if (memory->failed) return;
    double least_factor = INFINITY;
    for (int k = 0; k < hubs; k++) {
        work->loop_cost[k] = costs->transfer[cell(k, k, hubs)];
        work->loop_factor[k] = costs->factor[cell(k, k, hubs)];
        double *least = work->block_transfer + cell(k, 0, work->blocks);
        for (int block = 0; block < work->blocks; block++) least[block] = INFINITY;
        for (int l = 0; l < hubs; l++) {
            least[l / HUBS_PER_BLOCK] = lesser(costs->transfer[cell(k, l, hubs)], least[l / HUBS_PER_BLOCK]);
            least_factor = lesser(costs->factor[cell(k, l, hubs)], least_factor);
        }
    }
    work->least_factor = least_factor;
}

double price_single_link(const packing_lp *lp, const void *context, packing_column *column) {
    const routing_work *work = context;
    const support_link *cheapest = NULL;
    double least = lp->u;
    for (const support_link *link = work->link; link < work->link + work->links; link++) {
        if (link->cost >= least) continue;
        double price = link->cost + link_price(lp, link);
        if (price < least) {
            least = price;
            cheapest = link;
        }
    }
    if (!cheapest) return 0;
    use_link(lp, cheapest, column);
    return least - lp->u;
}

static void lift_support_links(routing_work *work) {
    const bnc_costs *costs = work->costs;
    for (int i = 0; i < work->size; i++)
        for (int j = i; j < work->size; j++) {
            int k = work->order[i], l = work->order[j];
            double paid = work->v[k] + (i == j ? 0 : work->v[l]) + work->pi[cell(i, j, work->size)];
            double cost = costs->factor[cell(k, l, costs->hubs)] * path_cost(costs, work->collect, work->deliver, k, l);
            if (paid + cost >= work->u) continue;
            int has_column = work->point->link_column[cell(k, l, costs->hubs)] >= 0;
            *(has_column ? &work->pi[cell(i, j, work->size)] : &work->v[k]) += work->u - paid - cost;
        }
}

/* Raises every v[l] to cover the arc between l and a hub k, given the unit cost at either end. */
static inline void cover_arcs(int hubs, double *restrict v, double budget, double at_k, const double *restrict transfer,
                              const double *restrict at_l, const double *restrict factor) {
    for (int l = 0; l < hubs; l++) v[l] = greater(budget - factor[l] * (at_k + transfer[l] + at_l[l]), v[l]);
}

/* Lists the first hub of each block in which an arc from k may cost less than `limit`. It is written
 * without branches, which would be mispredicted. The last block overlaps the one before, to be whole. */
static inline int promising_blocks(const routing_work *work, int k, double limit, int width, int *restrict first) {
    const double *transfer = work->block_transfer + cell(k, 0, work->blocks), *price = work->block_price;
    const double factor = work->least_factor;
    int count = 0;
    for (int block = 0, blocks = work->blocks; block < blocks; block++) {
        first[count] = block * HUBS_PER_BLOCK;
        count += price[block] + factor * transfer[block] < limit;
    }
    if (count && first[count - 1] + width > work->costs->hubs) first[count - 1] = work->costs->hubs - width;
    return count;
}

/* Splits what remains on the arcs from the closed hub k between their ends. */
ALWAYS_INLINE void split_arcs_from(routing_work *work, int k, int width) {
    const double *transfer = work->costs->transfer + cell(k, 0, work->costs->hubs), *deliver = work->deliver;
    const double *factor = work->costs->factor + cell(k, 0, work->costs->hubs);
    double *v = work->v, at_k = work->collect[k], budget = work->u - v[k], lanes[HUBS_PER_BLOCK], least = budget;
    int *first = work->promising, count = promising_blocks(work, k, budget - work->least_factor * at_k, width, first);
    for (int lane = 0; lane < width; lane++) lanes[lane] = budget;
    for (int block = 0; block < count; block++) {
        size_t start = (size_t)first[block];
#pragma omp simd
        for (int lane = 0; lane < width; lane++) {
            size_t l = start + (size_t)lane;
            lanes[lane] = lesser(v[l] + factor[l] * (at_k + transfer[l] + deliver[l]), lanes[lane]);
        }
    }
#pragma omp simd reduction(min : least)
    for (int lane = 0; lane < width; lane++) least = lanes[lane] < least ? lanes[lane] : least;
    if (least >= budget) return;
    v[k] += (budget - least) / 2;
    for (int block = 0; block < count; block++) {
        int l = first[block];
        cover_arcs(width, v + l, work->u - v[k], at_k, transfer + l, deliver + l, factor + l);
    }
}

VECTORISED static void split_between_closed_hubs(routing_work *work) {
    const bnc_costs *costs = work->costs;
    const double *deliver = work->deliver, least_factor = work->least_factor;
    double *v = work->v;
    for (int block = 0; block < work->blocks; block++) work->block_price[block] = INFINITY;
    for (int l = 0; l < costs->hubs; l++) {
        double *price = &work->block_price[l / HUBS_PER_BLOCK];
        *price = lesser(v[l] + least_factor * deliver[l], *price);
    }
    for (int i = work->size; i < costs->hubs; i++) {
        int k = work->order[i];
        if (v[k] + least_factor * (work->collect[k] + work->onward[k]) >= work->u) continue;
        /* A width that the compiler knows lets it unroll the loops. */
        if (costs->hubs >= HUBS_PER_BLOCK)
            split_arcs_from(work, k, HUBS_PER_BLOCK);
        else
            split_arcs_from(work, k, costs->hubs);
    }
}

VECTORISED static void lift_closed_hubs(routing_work *work) {
    const bnc_costs *costs = work->costs;
    int hubs = costs->hubs;
    double *v = work->v, *settled = work->settled;
    for (int i = 0; i < work->size; i++) settled[i] = v[work->order[i]];

    for (int k = 0; k < hubs; k++) {
        double loop = work->loop_factor[k] * (work->collect[k] + work->loop_cost[k] + work->deliver[k]);
        v[k] = greater(work->u - loop, 0);
    }
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        size_t row = cell(k, 0, hubs);
        double budget = work->u - settled[i];
        if (budget > work->least_factor * work->collect[k])
            cover_arcs(hubs, v, budget, work->collect[k], costs->transfer + row, work->deliver, costs->factor + row);
        if (budget > work->least_factor * work->deliver[k])
            cover_arcs(hubs, v, budget, work->deliver[k], costs->reverse + row, work->collect, costs->factor + row);
    }

    for (int i = 0; i < work->size; i++) v[work->order[i]] = INFINITY;
    split_between_closed_hubs(work);
    for (int i = 0; i < work->size; i++) v[work->order[i]] = settled[i];
}

void lift_single_link(routing_work *work) {
    lift_support_links(work);
    if (work->size < work->costs->hubs) lift_closed_hubs(work);
}
