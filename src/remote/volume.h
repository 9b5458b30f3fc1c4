/* The volume of all that a path can name: it serves URLs itself, and leaves other paths to the local one. */
#pragma once

#include "base/budget.h"
#include "io/source.h"
#include "remote/settings.h"

/* Borrows both. Nothing is loaded or contacted before the first URL. */
HfVolume *hf_any_volume_new(const HfRemoteSettings *settings, HfTraffic *traffic, HfBudget *budget);
