#include "arrow/shape.h"

HfShape *hf_shape_new(HfShape *parent, const char *name, HfLeaf leaf) {
    HfShape *shape = g_new(HfShape, 1);
    *shape = (HfShape){g_strdup(name), leaf,
                       .children = g_ptr_array_new_with_free_func((GDestroyNotify)hf_shape_free)};
    if (parent)
        g_ptr_array_add(parent->children, shape);
    return shape;
}

void hf_shape_free(HfShape *shape) {
    g_free(shape->name);
    g_ptr_array_unref(shape->children);
    g_free(shape);
}

static char *format_of(HfLeaf leaf) {
    static const char *const plain[] = {
        [HF_SHAPE_NULL] = "n",    [HF_SHAPE_BOOLEAN] = "b",  [HF_SHAPE_DATE] = "tdD", [HF_SHAPE_TEXT] = "u",
        [HF_SHAPE_BINARY] = "z",  [HF_SHAPE_LIST] = "+l",    [HF_SHAPE_MAP] = "+m",   [HF_SHAPE_ROW] = "+s",
        [HF_SHAPE_OBJECT] = "+s", [HF_SHAPE_BRANCHES] = "+s"};
    char unit = "smun"[leaf.scale / 3 % 4];
    switch (leaf.kind) {
    case HF_SHAPE_INTEGER:
        return g_strdup_printf("%c", "csil"[__builtin_ctz(leaf.width)]);
    case HF_SHAPE_REAL:
        return g_strdup(leaf.width == sizeof(float) ? "f" : "g");
    case HF_SHAPE_DECIMAL:
        return g_strdup_printf("d:%u,%u%s", leaf.precision, leaf.scale, leaf.width == 32 ? ",256" : "");
    case HF_SHAPE_TIME:
        return leaf.time == HF_TIME ? g_strdup_printf("tt%c", unit)
                                    : g_strdup_printf("ts%c:%s", unit, leaf.time == HF_INSTANT ? "UTC" : "");
    default:
        return g_strdup(plain[leaf.kind]);
    }
}

/* A consumer may have moved a child out, and then its release is NULL. */
static void release_schema(struct ArrowSchema *schema) {
    for (int64_t i = 0; i < schema->n_children; i++) {
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
        g_free(schema->children[i]);
    }
    g_free(schema->children);
    g_free((char *)schema->format);
    g_free((char *)schema->name);
    schema->release = NULL;
}

void hf_shape_export(const HfShape *shape, struct ArrowSchema *schema) {
    *schema = (struct ArrowSchema){.format = format_of(shape->leaf),
                                   .name = g_strdup(shape->name),
                                   .flags = shape->is_required ? 0 : ARROW_FLAG_NULLABLE,
                                   .n_children = shape->children->len,
                                   .children = g_new(struct ArrowSchema *, shape->children->len),
                                   .release = release_schema};
    for (unsigned i = 0; hf_shape_child(shape, i); i++)
        hf_shape_export(hf_shape_child(shape, i), schema->children[i] = g_new(struct ArrowSchema, 1));
}
