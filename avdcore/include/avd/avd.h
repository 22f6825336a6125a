/* libavd: nearest, farthest and order-k Voronoi diagrams of any sites under any distance. */
#ifndef AVD_AVD_H
#define AVD_AVD_H

#include <avd/abstract.h>
#include <avd/barriers.h>
#include <avd/base.h>
#include <avd/bisectors.h>
#include <avd/circle.h>
#include <avd/diagram.h>
#include <avd/edit.h>
#include <avd/finder.h>
#include <avd/graph.h>
#include <avd/job.h>
#include <avd/lines.h>
#include <avd/markets.h>
#include <avd/metric.h>
#include <avd/options.h>
#include <avd/osm.h>
#include <avd/profiles.h>
#include <avd/roads.h>
#include <avd/sites.h>
#include <avd/survey.h>
#include <avd/tiles.h>

#endif
