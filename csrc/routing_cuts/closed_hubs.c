/* Lifts the duals of single_link.c to the closed hubs, which are those outside the support.
 *
 * With that file's symbols, every link e = {k, l} that touches a closed hub still needs
 *
 *     v[k] + v[l] + pi[e] >= u - C[e].
 *
 * A link is "covered" once that holds. The point gives these hubs and links the value 0, so raising their duals keeps
 * the cut as tight at the point as it was. There are three steps:
 *
 *  1. A closed hub's v covers its loop and its links to the support, each less its toll t[e] >= 0.
 *  2. On the links between two closed hubs, each end adds half of the most that any of its links still lacks.
 *  3. With tolls, pi[e] takes what is left, which is at most t[e]. Without tolls nothing is left.
 *
 * Any tolls are valid. With those that make each link just pay for itself, v is what the hub would really save.
 * Duals only ever rise, so a link that is covered stays covered, and one is skipped only where a lower bound on C[e]
 * covers it already. An arc is a link in one of its two directions. */
#include "routing_cuts/routing.h"

/* Whole blocks of hubs are skipped, which pays if neighbours in the order are neighbours on the map. */
enum { BLOCK = 16 };
/* More than single precision can be off by, in a unit that makes u equal to 1. */
static const float SINGLE_ROUNDING = 1e-6f;

struct lifting_work {
    const double *transfer, *reverse; /* with tolls */
    double least_factor;
    double *loop_cost, *loop_factor; /* by hub */
    double *settled;                 /* by place: v of the support while the closed hubs are lifted */
    int starts, *start;              /* the hubs at which an uncovered arc may start */
    int ends, *end;                  /* the first hub of each block in which one may end */

    /* In single precision, with rows padded to whole blocks. Equal factors are stored as one row. */
    int width, factor_stride;
    double unit;
    float *arc, *arc_factor, *paid, *delivery, *from_most, *to_most;
};

/* Copies the arcs as floats, which doubles the width of the vectors in step 2. */
static void prepare_single_precision(struct lifting_work *lifting, const bnc_costs *costs, arena *memory) {
    int hubs = costs->hubs, width = lifting->width = (hubs + BLOCK - 1) / BLOCK * BLOCK;
    double least = INFINITY, most = 0, unit = 0;
#pragma omp simd reduction(min : least) reduction(max : most, unit)
    for (size_t at = 0; at < cell(hubs, 0, hubs); at++) {
        least = costs->factor[at] < least ? costs->factor[at] : least;
        most = costs->factor[at] > most ? costs->factor[at] : most;
        unit = lifting->transfer[at] > unit && lifting->transfer[at] < INFINITY ? lifting->transfer[at] : unit;
    }
    lifting->least_factor = least;
    lifting->unit = unit > 0 ? unit : 1;
    lifting->factor_stride = least < most ? width : 0;
    lifting->arc = TAKE(memory, float, cell(hubs, 0, width));
    lifting->arc_factor = TAKE(memory, float, cell(hubs, width, lifting->factor_stride));
    lifting->paid = TAKE(memory, float, width);
    lifting->delivery = TAKE(memory, float, width);
    lifting->from_most = TAKE(memory, float, width);
    lifting->to_most = TAKE(memory, float, width);
    if (memory->failed) return;
    for (int k = 0; k < hubs; k++)
        for (int l = 0; l < hubs; l++) {
            lifting->arc[cell(k, l, width)] = (float)(lifting->transfer[cell(k, l, hubs)] / lifting->unit);
            lifting->arc_factor[cell(k, l, lifting->factor_stride)] =
                (float)lesser(costs->factor[cell(k, l, hubs)], 1e30);
        }
    for (int l = hubs; l < width; l++) lifting->paid[l] = INFINITY;
}

void prepare_lifting(routing_work *work, arena *memory) {
    const bnc_costs *costs = work->costs;
    struct lifting_work *lifting = work->lifting = TAKE(memory, struct lifting_work, 1);
    if (memory->failed) return;
    int hubs = costs->hubs;
    lifting->transfer = work->far_pi ? work->point->tolled : costs->transfer;
    lifting->reverse = work->far_pi ? work->point->tolled_reverse : costs->reverse;
    lifting->start = TAKE(memory, int, hubs);
    lifting->end = TAKE(memory, int, hubs);
    lifting->loop_cost = TAKE(memory, double, hubs);
    lifting->loop_factor = TAKE(memory, double, hubs);
    lifting->settled = TAKE(memory, double, hubs);
    prepare_single_precision(lifting, costs, memory);
    if (memory->failed) return;
    for (int k = 0; k < hubs; k++) {
        lifting->loop_cost[k] = lifting->transfer[cell(k, k, hubs)];
        lifting->loop_factor[k] = costs->factor[cell(k, k, hubs)];
    }
}

/* Raises every v[l] to cover the arc between l and a hub k, given the unit cost at either end. */
ALWAYS_INLINE void cover_arcs(int hubs, double *restrict v, double budget, double at_k, const double *restrict transfer,
                              const double *restrict at_l, const double *restrict factor) {
    for (int l = 0; l < hubs; l++) v[l] = greater(budget - factor[l] * (at_k + transfer[l] + at_l[l]), v[l]);
}

/* Lists where uncovered arcs may start and end. It is written without branches, which would be mispredicted. */
ALWAYS_INLINE void list_open_ends(const routing_work *work) {
    struct lifting_work *lifting = work->lifting;
    const double *v = work->v, *collect = work->collect, *deliver = work->deliver, *inward = work->inward;
    const double factor = lifting->least_factor, u = work->u;
    int hubs = work->costs->hubs, starts = 0, ends = 0;
    for (int first = 0; first < hubs; first += BLOCK) {
        int last = first + BLOCK < hubs ? first + BLOCK : hubs, may_start[BLOCK], any_start = 0, any_end = 0;
#pragma omp simd reduction(| : any_start, any_end)
        for (int k = first; k < last; k++) {
            any_start |= may_start[k - first] = v[k] + factor * (collect[k] + work->onward[k]) < u;
            any_end |= v[k] + factor * (deliver[k] + inward[k]) < u;
        }
        lifting->end[ends] = first;
        ends += any_end;
        for (int k = first; any_start && k < last; k++) {
            lifting->start[starts] = k;
            starts += may_start[k - first];
        }
    }
    lifting->starts = starts;
    lifting->ends = ends;
}

/* Notes the most that is uncovered on an arc from k, and on an arc into each hub. */
ALWAYS_INLINE void scan_arcs_from(const routing_work *work, int k, double per_u, float arc_unit) {
    const struct lifting_work *lifting = work->lifting;
    const float *arc = lifting->arc + cell(k, 0, lifting->width), *paid = lifting->paid, *delivery = lifting->delivery;
    const float *factor = lifting->arc_factor + cell(k, 0, lifting->factor_stride);
    float budget = (float)(1 - work->v[k] * per_u) + SINGLE_ROUNDING, at_k = (float)lesser(work->collect[k] * per_u, 2);
    float *restrict to_most = lifting->to_most, lanes[BLOCK] = {0}, most = 0;
    for (int block = 0; block < lifting->ends; block++) {
        size_t first = (size_t)lifting->end[block];
#pragma omp simd simdlen(BLOCK)
        for (size_t lane = 0; lane < BLOCK; lane++) {
            size_t l = first + lane;
            float uncovered = budget - paid[l] - factor[l] * (at_k + arc_unit * arc[l] + delivery[l]);
            lanes[lane] = uncovered > lanes[lane] ? uncovered : lanes[lane];
            to_most[l] = uncovered > to_most[l] ? uncovered : to_most[l];
        }
    }
#pragma omp simd reduction(max : most)
    for (int lane = 0; lane < BLOCK; lane++) most = lanes[lane] > most ? lanes[lane] : most;
    lifting->from_most[k] = most;
}

/* Each end of an arc between closed hubs pays half of the most that is uncovered on any of its arcs. */
VECTORISED static void split_between_closed_hubs(routing_work *work) {
    struct lifting_work *lifting = work->lifting;
    int hubs = work->costs->hubs;
    list_open_ends(work);
    if (!lifting->starts || !lifting->ends) return;
    double *restrict v = work->v, per_u = lesser(1 / work->u, 1e300), half = work->u / 2;
#pragma omp simd
    for (int l = 0; l < hubs; l++) {
        lifting->paid[l] = (float)lesser(v[l] * per_u, 2);
        lifting->delivery[l] = (float)lesser(work->deliver[l] * per_u, 2);
        lifting->from_most[l] = lifting->to_most[l] = 0;
    }
    float arc_unit = (float)lesser(greater(lifting->unit * per_u, 1e-30), 1e30);
    for (int i = 0; i < lifting->starts; i++) scan_arcs_from(work, lifting->start[i], per_u, arc_unit);
#pragma omp simd
    for (int l = 0; l < hubs; l++) v[l] += half * greater(lifting->from_most[l], lifting->to_most[l]);
}

/* Adds what v leaves uncovered on the arcs from k to `width` hubs. A link is charged in its cheaper direction. */
ALWAYS_INLINE void charge_arcs_from(const routing_work *work, int k, int first, int width) {
    size_t row = cell(k, first, work->costs->hubs);
    const double *transfer = work->costs->transfer + row, *reverse = work->costs->reverse + row;
    const double *factor = work->costs->factor + row, *v = work->v + first;
    const double *collect = work->collect + first, *deliver = work->deliver + first;
    double *restrict pi = work->far_pi + row, from_k = work->collect[k], to_k = work->deliver[k];
    double budget = work->u - work->v[k], flow = work->flow;
#pragma omp simd
    for (int l = 0; l < width; l++) {
        double there = from_k + transfer[l] + deliver[l], back = collect[l] + reverse[l] + to_k;
        double uncovered = greater(budget - v[l] - factor[l] * there, 0);
        pi[l] += (there < back ? flow : there == back ? flow / 2 : 0) * uncovered;
    }
}

/* Step 3. */
VECTORISED static void charge_links(routing_work *work) {
    const bnc_costs *costs = work->costs;
    int hubs = costs->hubs;
    list_open_ends(work);
    for (int i = 0; i < work->lifting->starts; i++) {
        int k = work->lifting->start[i];
        size_t loop = cell(k, k, hubs);
        double cost = costs->factor[loop] * (work->collect[k] + costs->transfer[loop] + work->deliver[k]);
        double on_loop = work->far_pi[loop] + work->flow * greater(work->u - work->v[k] - cost, 0);
        for (int block = 0; block < work->lifting->ends; block++) {
            int first = work->lifting->end[block];
            if (first + BLOCK <= hubs)
                charge_arcs_from(work, k, first, BLOCK);
            else
                charge_arcs_from(work, k, first, hubs - first);
        }
        work->far_pi[loop] = on_loop;
    }
}

/* Step 1. */
VECTORISED static void cover_loops_and_support_arcs(routing_work *work) {
    const struct lifting_work *lifting = work->lifting;
    int hubs = work->costs->hubs;
    double *restrict v = work->v, u = work->u, least_factor = lifting->least_factor;
    const double *collect = work->collect, *deliver = work->deliver;
#pragma omp simd
    for (int k = 0; k < hubs; k++)
        v[k] = greater(u - lifting->loop_factor[k] * (collect[k] + lifting->loop_cost[k] + deliver[k]), 0);
    for (int i = 0; i < work->size; i++) {
        int k = work->order[i];
        size_t row = cell(k, 0, hubs);
        double budget = u - lifting->settled[i];
        if (budget > least_factor * (collect[k] + work->onward[k]))
            cover_arcs(hubs, v, budget, collect[k], lifting->transfer + row, deliver, work->costs->factor + row);
        if (budget > least_factor * (deliver[k] + work->inward[k]))
            cover_arcs(hubs, v, budget, deliver[k], lifting->reverse + row, collect, work->costs->factor + row);
    }
}

void lift_closed_hubs(routing_work *work) {
    double *v = work->v, *settled = work->lifting->settled;
    for (int i = 0; i < work->size; i++) settled[i] = v[work->order[i]];
    cover_loops_and_support_arcs(work);
    for (int i = 0; i < work->size; i++) v[work->order[i]] = INFINITY;
    split_between_closed_hubs(work);
    for (int i = 0; i < work->size; i++) v[work->order[i]] = settled[i];
    if (work->far_pi) charge_links(work);
}
