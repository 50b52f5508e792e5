#include "studies/common/observe.h"

BASIN_KERNEL_DECLARE(basin_observer, basin_observer);

const basin_observer *basin_observer_for(basin_isa isa, basin_precision precision) {
    return BASIN_KERNEL_PICK(basin_observer, isa, precision);
}
