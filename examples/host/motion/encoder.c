#include "motion/encoder.h"

#include "motion/motion.h"
#include "motion/units.h"

static const key_spec keys[] = {
    {"encoder.feedback", KEY_CHOICE, "", "observer|edge_period|ideal", "observer",
     "Where speed comes from. With ideal, the controller gets the true state and no encoder is "
     "used."},
    {"encoder.counts", KEY_INTEGER, "counts a turn", "[4, 1073741824]", "16384",
     "After quadrature decoding: four times the lines."},
    {"encoder.counter_bits", KEY_INTEGER, "bits", "[8, 32]", NULL,
     "Of a free-running counter. Without it, the counter wraps once a turn."},
    {"encoder.reversed", KEY_BOOL, "", "", "false",
     "The counter falls as the rotor turns forward."},
    {"encoder.index", KEY_BOOL, "", "", "false",
     "The counter starts at zero, and an index pulse marks the offset."},
    {"encoder.offset", KEY_NUMBER, "rad", "[-6.2832, 6.2832]", "0",
     "The mechanical angle at count zero or the index, as the controller believes."},
    {"encoder.true_offset", KEY_NUMBER, "rad", "[-6.2832, 6.2832]", NULL,
     "The same angle as it really is. Without it, the offset is right."},
    {"encoder.observer_bandwidth", KEY_NUMBER, "rad/s", "(0, 1e7]", NULL,
     "Of the tracking observer. Without it, two to five times that of the speed loop."},
    {"encoder.timer_frequency", KEY_NUMBER, "Hz", "[100, 1e10]", "1e7",
     "Of the timer that captures edges."},
    {"encoder.timeout", KEY_NUMBER, "s", "(0, 300]", NULL,
     "With no edge for this long, the edge-period speed is zero. Without it, 5000 samples."},
};
const key_table encoder_keys = KEY_TABLE("Encoder", keys);

static bool configure_speed(settings *s, sal_axis_config *config)
{
    const double rate = 1 / (double)config->sample_time;
    config->observer_bandwidth = (float)settings_number(s, "encoder.observer_bandwidth");
    const sal_observer_config observer_config = {config->sample_time, config->observer_bandwidth};
    sal_observer observer;
    if (config->observer_bandwidth > 0 &&
        sal_observer_init(&observer, &observer_config) != SAL_OK) {
        return settings_fail(s, "encoder.observer_bandwidth",
                             "expected %g to %g rad/s at this sample rate", 0.0005 * rate,
                             2 * rate);
    }
    if (config->feedback != SAL_AXIS_EDGE_PERIOD) {
        return true;
    }
    config->edge_timer_frequency = (float)settings_number(s, "encoder.timer_frequency");
    config->edge_timeout = (float)settings_number(s, "encoder.timeout");
    const sal_edge_speed_config meter_config = {config->sample_time, config->edge_timer_frequency,
                                                config->encoder.counts_per_turn,
                                                config->edge_timeout};
    sal_edge_speed meter;
    if (sal_edge_speed_init(&meter, &meter_config) == SAL_OK) {
        return true;
    }
    return config->edge_timer_frequency < 0.999 * rate
               ? settings_fail(s, "encoder.timer_frequency",
                               "expected at least the sample rate, %g Hz", rate)
               : settings_fail(s, "encoder.timeout", "expected %g to %g s at this sample rate",
                               2 / rate, 30000 / rate);
}

bool encoder_configure(settings *s, sal_axis_config *config)
{
    sal_encoder_config *encoder = &config->encoder;
    config->feedback = (sal_axis_feedback)settings_choice(s, "encoder.feedback");
    encoder->offset = (sal_angle)position_of(settings_number(s, "encoder.offset"));
    if (config->feedback == SAL_AXIS_EXTERNAL) {
        return true;
    }
    const long bits = settings_integer(s, "encoder.counter_bits");
    encoder->counts_per_turn = (uint32_t)settings_integer(s, "encoder.counts");
    encoder->counter_max = bits != 0 ? UINT32_MAX >> (32 - bits) : encoder->counts_per_turn - 1;
    encoder->reversed = settings_bool(s, "encoder.reversed");
    encoder->use_index = settings_bool(s, "encoder.index");
    const double counts_per_sample =
        motion_top_speed(s) * config->sample_time / TURN_RADIANS * encoder->counts_per_turn;
    if (bits != 0 && counts_per_sample >= 0.5 * encoder->counter_max) {
        return settings_fail(s, "encoder.counter_bits",
                             "too few: at the top speed the counter moves %.0f counts in a sample, "
                             "over half its range",
                             counts_per_sample);
    }
    return configure_speed(s, config);
}

double encoder_start(settings *s, const sal_axis_config *config, double position,
                     encoder_model *model)
{
    const sal_encoder_config *encoder = &config->encoder;
    const double offset = radians_of((int32_t)encoder->offset);
    const double true_offset = settings_number_or(s, "encoder.true_offset", offset);
    *model = (encoder_model){
        .config = *encoder,
        .zero = position - remainder(position - true_offset, TURN_RADIANS),
        .ticks_per_sample = (double)config->edge_timer_frequency * config->sample_time,
    };
    double believed = offset + position - model->zero;
    if (config->feedback != SAL_AXIS_EXTERNAL) {
        model->count =
            (encoder->reversed ? -TURN_RADIANS : TURN_RADIANS) / encoder->counts_per_turn;
        model->last = (position - model->zero) / model->count + 0.5;
        model->first_count = encoder->use_index ? floor(model->last) : 0;
        /* A counter is read the shorter way from zero, and an index then moves the position by
         * under half a turn. */
        const double counts = floor(model->last);
        const bool wraps = !encoder->use_index && counts > floor(encoder->counter_max / 2.0);
        believed -= wraps ? model->count * (encoder->counter_max + 1.0) : 0;
    }
    return TURN_RADIANS * round((believed - position) / TURN_RADIANS);
}

static uint32_t counter_at(const encoder_model *model, double counts)
{
    const double range = model->config.counter_max + 1.0;
    const double read = counts - model->first_count;
    const double counter = read - range * floor(read / range);
    return counter >= 0 && counter < range ? (uint32_t)counter : 0;
}

void encoder_read(encoder_model *model, double position, sal_axis_sample *sample)
{
    const double now = (position - model->zero) / model->count + 0.5;
    const double counts = floor(now), before = floor(model->last);
    sample->encoder = (sal_encoder_sample){.counter = counter_at(model, counts)};
    if (model->config.use_index) {
        /* The last multiple of a turn that the count entered. */
        const double turn = model->config.counts_per_turn;
        const double mark = turn * (counts > before ? floor(counts / turn) : ceil(counts / turn));
        sample->encoder.index = counts > before ? mark > before : mark < before;
        sample->encoder.index_counter = counter_at(model, mark);
    }
    if (counts != before) {
        const double edge = counts > before ? counts : counts + 1;
        const double share = (now - edge) / (now - model->last);
        model->edge_age =
            share >= 0 && share <= 1 ? (uint32_t)(share * model->ticks_per_sample) : 0;
    }
    sample->edge_age = model->edge_age;
    model->last = now;
}
