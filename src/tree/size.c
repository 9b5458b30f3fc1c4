#include "tree/size.h"

#include "tree/checkpoints.h"
#include "tree/stream.h"

enum { MEASURING_STEP = 256 << 10 };

/* Far beyond any real stream, and small enough for du to add up. */
static const double LARGEST_ESTIMATE = 1e17;

static const HfMeasurement *finished_measurement(const HfNode *node) {
    const HfMeasurement *measurement = node->class->sizing == HF_SIZE_SCANNED ? node->measurement : NULL;
    return measurement && measurement->once.is_done ? measurement : NULL;
}

static bool scan_stream(HfNode *file, HfMeasurement *measurement, GError **error) {
    g_autoptr(HfStream) stream = file->class->stream(file, HF_EMPTY, error);
    g_auto(HfBuffer) bytes = {0};
    g_clear_pointer(&measurement->checkpoints, hf_checkpoints_free);
    measurement->checkpoints = hf_checkpoints_new();
    /* Where a step ends within a row, single cells follow until a checkpoint can be set. */
    for (uint64_t step = MEASURING_STEP; stream; step = bytes.size ? MEASURING_STEP : 1) {
        bytes.size = 0;
        bool ok = stream->fill(stream, &bytes, step, error);
        measurement->size += bytes.size;
        if (!ok || !bytes.size)
            return ok;
        bytes.size = 0;
        stream->checkpoint(stream, &bytes);
        hf_checkpoints_add(measurement->checkpoints, measurement->size, hf_buffer_slice(&bytes));
    }
    return false;
}

static bool render_content(HfNode *file, HfMeasurement *measurement, GError **error) {
    g_auto(HfBuffer) content = {0};
    if (!hf_node_render(file, &content, error))
        return false;
    measurement->content = hf_slice_to_bytes(hf_buffer_slice(&content));
    measurement->size = content.size;
    return true;
}

static bool measure(void *data, GError **error) {
    HfNode *file = data;
    HfMeasurement *measurement = file->measurement;
    g_autoptr(GError) fault = NULL;
    measurement->size = 0;
    measurement->meets_fault =
        !(file->class->stream ? scan_stream : render_content)(file, measurement, &fault);
    measurement->size += measurement->meets_fault;
    return hf_error_is_lasting(fault) || hf_check(fault, error);
}

bool hf_node_measure(HfNode *node, GError **error) {
    return !hf_node_is_estimated(node) || hf_once_run(&node->measurement->once, measure, node, error);
}

/* A failure that may not last leaves a cheap stream like a costly one, so that it can still be listed. */
static bool settle_stream(HfNode *node, GError **error) {
    const HfSettings *settings = node->subject->context->settings;
    node->size = 0;
    if (settings->unsized)
        return true;
    HfEstimate estimate = node->class->estimate(node);
    node->size = (uint64_t)MIN(estimate.size, LARGEST_ESTIMATE);
    node->measurement = g_new0(HfMeasurement, 1);
    g_autoptr(GError) fault = NULL;
    if (settings->sized)
        return hf_node_measure(node, error);
    return !estimate.is_cheap || hf_node_measure(node, &fault) || !hf_error_is(fault, HF_ERROR_CANCELLED) ||
           hf_check(fault, error);
}

bool hf_node_settle(HfNode *node, GError **error) {
    if (node->size != HF_UNMEASURED)
        return true;
    if (node->class->sizing == HF_SIZE_SCANNED)
        return settle_stream(node, error);
    g_auto(HfBuffer) content = {0};
    if (!hf_node_render(node, &content, error))
        return false;
    node->size = content.size;
    return true;
}

bool hf_node_is_estimated(const HfNode *node) {
    return node->class->sizing == HF_SIZE_SCANNED && node->measurement && !node->measurement->once.is_done;
}

uint64_t hf_node_size(const HfNode *node) {
    const HfMeasurement *measurement = finished_measurement(node);
    return measurement ? measurement->size : node->size;
}

bool hf_node_is_exact(const HfNode *node) {
    const HfMeasurement *measurement = finished_measurement(node);
    return node->class->sizing == HF_SIZE_EXACT || (measurement && !measurement->meets_fault);
}

const HfCheckpoints *hf_node_checkpoints(const HfNode *node) {
    const HfMeasurement *measurement = finished_measurement(node);
    return measurement ? measurement->checkpoints : NULL;
}

GBytes *hf_node_content(const HfNode *node) {
    const HfMeasurement *measurement = finished_measurement(node);
    return measurement ? measurement->content : NULL;
}
