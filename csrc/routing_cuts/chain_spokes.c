/* Chooses the duals of the spokes for one leaf of the kernel for chains.
 *
 * A chain that starts at k and ends at l also pays first[k] and last[l] (spokes.h), as if its legs were that much
 * longer. chain_lifting.c then makes every chain pay u, whatever those duals are. So the cut is valid for any that are
 * not negative, as long as u stays within the lost cost. What is chosen here only makes it strong.
 *
 * The simplex method has set the duals of the spokes with x > 0. Each other spoke gets what the chains over the support
 * lack, so that no open link has to be charged and the cut stays tight. */
#include "routing_cuts/chains.h"
#include "routing_cuts/spokes.h"

/* Capacities that differ by less are taken as equal. */
static const double NEARLY = 1e-6;

/* The least that a chain has paid on arriving at each hub, given its first leg `start`. It passes only hubs and links
 * of the support, but may begin or end at a closed hub. `side` is 0 for the way that it travels, and 1 backwards. */
VECTORISED static void spread_arrivals(const struct chain_work *chains, int side, const double *start,
                                       double *restrict arrive) {
    const chain_graph *support = &chains->support;
    int hubs = chains->hubs, size = support->size, width = support->width;
    size_t along = side ? (size_t)width : 1, across = side ? 1 : (size_t)width;
    double *restrict label = chains->spokes.label, *restrict done = chains->spokes.done;
    for (int l = 0; l < hubs; l++) arrive[l] = INFINITY;
    for (int k = size; k < hubs; k++) {
        const double *arc = chains->side[side].arc + cell(k, 0, hubs), so_far = start[k];
        const double *toll = chains->toll ? chains->toll + cell(k, 0, hubs) : chains->spokes.no_toll;
        if (isinf(so_far)) continue;
#pragma omp simd
        for (int l = 0; l < hubs; l++) arrive[l] = lesser(so_far + arc[l] + toll[l], arrive[l]);
    }
    for (int k = 0; k < size; k++) {
        label[k] = lesser(start[k], arrive[k]) + chains->v[k];
        done[k] = 0;
    }
    for (;;) {
        int k = -1;
        double so_far = INFINITY;
        for (int l = 0; l < size; l++)
            if (label[l] + done[l] < so_far) so_far = label[k = l];
        if (k < 0) break;
        done[k] = INFINITY;
        for (int l = 0; l < size; l++) {
            double reach = so_far + support->arc[(size_t)k * across + (size_t)l * along];
            arrive[l] = lesser(reach, arrive[l]);
            label[l] = lesser(reach + chains->v[l], label[l]);
            /* Out and back pays the link's dual only once. */
            double back = support->plain[(size_t)l * across + (size_t)k * along];
            arrive[k] = lesser(reach + chains->v[l] + back, arrive[k]);
        }
        const double *arc = chains->side[side].arc + cell(k, 0, hubs);
        const double *toll = chains->toll ? chains->toll + cell(k, 0, hubs) : chains->spokes.no_toll;
#pragma omp simd
        for (int l = size; l < hubs; l++) arrive[l] = lesser(so_far + arc[l] + toll[l], arrive[l]);
    }
}

/* Gives each spoke of one end with x = 0 what the chains from the other end lack. Of that other end, only the spokes
 * with x > 0 count, unless `all` are to. With several spokes to a node, a closed hub pays by its v instead. */
static void cover_end(const routing_work *work, int side, double u, int all) {
    const struct chain_work *chains = work->chains;
    const chain_spokes *spokes = &chains->spokes;
    int covered = work->point->spokes->single ? chains->hubs : work->size, other = !side;
    for (int k = 0; k < chains->hubs; k++) {
        int counts = k < covered && (all || spokes->open[other][k] > 0);
        spokes->start[k] = counts ? chains->side[other].collect[k] + spokes->dual[other][k] : INFINITY;
    }
    spread_arrivals(chains, other, spokes->start, spokes->arrive);
    for (int k = 0; k < covered; k++)
        if (!(spokes->open[side][k] > 0))
            spokes->dual[side][k] = greater(u - chains->side[side].collect[k] - spokes->arrive[k], 0);
}

/* Under single allocation, raising u and all duals of one end alike changes nothing at the point. It lets the duals of
 * far hubs lie below the others, which charges a node for moving there. Returns the new u. */
static double make_room(const routing_work *work, double u, double lost_cost) {
    const struct chain_work *chains = work->chains;
    const chain_spokes *spokes = &chains->spokes;
    double capacity[2] = {0, 0}, least[2] = {INFINITY, INFINITY};
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < work->size; k++) {
            double open = spokes->open[side][k] * chains->hub_life[k];
            capacity[side] += open;
            if (open > 0) least[side] = lesser(spokes->dual[side][k], least[side]);
        }
    double room = least[0] + least[1], bare = u - room;
    if (isinf(room) || fabs(capacity[0] - capacity[1]) > NEARLY) return u;
    if (capacity[0] > 1 - NEARLY) room = greater(lesser(lost_cost - bare, work->point->spokes->dearest), 0);
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < work->size; k++)
            if (spokes->open[side][k] > 0)
                spokes->dual[side][k] = greater(spokes->dual[side][k] - least[side] + room / 2, 0);
    return lesser(bare + room, lost_cost);
}

/* The least duals at the origin would leave all the work to those at the destination. The guess shares it out. */
static void raise_to_guess(const routing_work *work, double u) {
    const chain_spokes *spokes = &work->chains->spokes;
    double offset = 0, weight = 0;
    for (int k = 0; k < work->size; k++) {
        double open = spokes->open[0][k] * work->chains->hub_life[k];
        if (open > 0) offset += open * (spokes->dual[0][k] + guessed_cost_from(work, work->order[k]));
        weight += open;
    }
    for (int k = 0; weight > 0 && k < work->chains->hubs; k++)
        if (!(spokes->open[0][k] > 0)) {
            double guess = offset / weight - guessed_cost_from(work, work->order[k]);
            spokes->dual[0][k] = greater(lesser(guess, u), spokes->dual[0][k]);
        }
}

double choose_spoke_duals(const routing_work *work, double u, double lost_cost) {
    int single = work->point->spokes->single;
    if (single) u = make_room(work, u, lost_cost);
    cover_end(work, 0, u, 0);
    if (single) raise_to_guess(work, u);
    cover_end(work, 1, u, 1);
    cover_end(work, 0, u, 1);
    return u;
}

void prepare_chain_spokes(struct chain_work *chains, arena *memory) {
    chain_spokes *spokes = &chains->spokes;
    double **vectors[] = {&spokes->open[0], &spokes->open[1], &spokes->dual[0], &spokes->dual[1], &spokes->start,
                          &spokes->arrive,  &spokes->label,   &spokes->done,    &spokes->no_toll};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TAKE(memory, double, chains->hubs);
}
