/**
 * @file
 * @brief Every header of the library. A module that is included but not called costs no flash.
 */
#ifndef SALIENT_SALIENT_H
#define SALIENT_SALIENT_H

#include <salient/core/angle.h>
#include <salient/core/lowpass.h>
#include <salient/core/per_unit.h>
#include <salient/core/pi.h>
#include <salient/core/saturate.h>
#include <salient/core/sqrt.h>
#include <salient/core/status.h>
#include <salient/core/table.h>
#include <salient/core/trig.h>
#include <salient/core/version.h>

#include <salient/ac/current_loop.h>
#include <salient/ac/dead_time.h>
#include <salient/ac/decoupling.h>
#include <salient/ac/estimator.h>
#include <salient/ac/flux_map.h>
#include <salient/ac/frames.h>
#include <salient/ac/machine.h>
#include <salient/ac/modulation.h>
#include <salient/ac/reference.h>
#include <salient/ac/ripple.h>
#include <salient/ac/transform.h>
#include <salient/ac/vector_smc.h>

#include <salient/srm/commutation.h>
#include <salient/srm/gating.h>
#include <salient/srm/geometry.h>
#include <salient/srm/hysteresis.h>
#include <salient/srm/predictive.h>
#include <salient/srm/srm_map.h>
#include <salient/srm/srm_speed.h>
#include <salient/srm/torque_floor.h>
#include <salient/srm/torque_sharing.h>

#include <salient/motion/cascade.h>
#include <salient/motion/edge_speed.h>
#include <salient/motion/encoder.h>
#include <salient/motion/lq.h>
#include <salient/motion/motion.h>
#include <salient/motion/observer.h>
#include <salient/motion/ramp_profile.h>
#include <salient/motion/servo.h>
#include <salient/motion/sine_profile.h>
#include <salient/motion/trapezoid_profile.h>

#include <salient/drive/ac_drive.h>
#include <salient/drive/axis.h>
#include <salient/drive/protection.h>
#include <salient/drive/srm_drive.h>
#include <salient/drive/supervisor.h>

#endif
