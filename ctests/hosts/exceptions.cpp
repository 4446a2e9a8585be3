// Callbacks that throw. The exception unwinds the callback's own frames and ends there: a monitor has then
// cancelled the solve, and a lookup has no answer.
#include <exception>
#include <memory>
#include <stdexcept>
#include <vector>

#include "../support/springs.h"
#include "workload.h"

namespace {

int throws;
const std::shared_ptr<int> token = std::make_shared<int>(); // each local and each exception holds a copy

struct Trouble {
    std::shared_ptr<int> held;
};

int fail()
{
    std::shared_ptr<int> local = token;
    throws++;
    throw Trouble{token};
}

int monitor(void *, const char *) { return fail(); }
int lookup(void *, int) { return fail(); }

void expectCaught()
{
    CHECK(throws > 0 && token.use_count() == 1);
    CHECK(std::uncaught_exceptions() == 0 && !std::current_exception());
    throws = 0;
}

void testSystem(int way)
{
    std::vector<double> x(GRID_NODES);
    const fei_go_lookup table = {nullptr, lookup, lookup};
    fei_go_lsc *lsc = new_grid_system(way);
    for (int node = 0; node < GRID_NODES; node++)
        add_grid_node(lsc, node);

    OK(fei_go_lsc_set_monitor(lsc, monitor, nullptr));
    CHECK(solve(lsc) == FEI_GO_STATUS_CANCELLED);
    expectCaught();
    OK(fei_go_lsc_set_monitor(lsc, nullptr, nullptr));
    OK(fei_go_lsc_set_lookup(lsc, &table));
    finish_grid_system(lsc, GRID_NODES, x.data());
    check_grid(x.data(), 0, GRID_NODES);
    throws = 0;
}

void testLookup()
{
    const fei_go_lookup table = {nullptr, lookup, lookup};
    fei_go_lsc *lsc = new_chain(5, 1);
    OK(fei_go_lsc_set_lookup(lsc, &table));
    add_force(lsc, 3, NAN);
    CHECK(solve(lsc) == FEI_GO_STATUS_NOT_FINITE);
    SAYS("equation 3");
    expectCaught();
    OK(fei_go_lsc_destroy(lsc));
}

void testSOE()
{
    const double two = 2, *x;
    const int first = 0;
    fei_go_soe *soe;
    OK(fei_go_soe_create(FEI_GO_SOE_SPARSE, &soe));
    OK(fei_go_soe_set_size(soe, 1, std::vector<int>(2).data(), nullptr));
    OK(fei_go_soe_add_a(soe, 1, &two, &first, 1));
    OK(fei_go_soe_set_b(soe, 1, &two, 3));
    OK(fei_go_soe_set_monitor(soe, monitor, nullptr));
    REFUSED(fei_go_soe_solve(soe), FEI_GO_ERR_SOLVE, "cancelled");
    expectCaught();
    OK(fei_go_soe_set_monitor(soe, nullptr, nullptr));
    OK(fei_go_soe_solve(soe));
    OK(fei_go_soe_get_x(soe, &x));
    NEAR(x[0], 3);
    OK(fei_go_soe_destroy(soe));
}

} // namespace

int main()
{
    try {
        testSystem(BY_FACTORS);
        testSystem(BY_MULTIGRID);
        testLookup();
        testSOE();
        throw std::runtime_error("the host's own");
    } catch (const std::runtime_error &) {
        return 0;
    }
}
