#include "cli/command.h"
#include "record/catalog_text.h"
#include "record/columns.h"
#include "record/find.h"
#include "record/guess.h"

static bool print_guess(HfStore *store, GError **error) {
    g_autoptr(HfSchema) schema = hf_schema_guess(store, error);
    if (!schema)
        return false;
    hf_put_catalog_file(output(), schema, NULL);
    say("warning: these types are guesses from the first %d rows; check each before you give this to -o "
        "schema",
        HF_GUESS_ROWS);
    return true;
}

static bool print_known(HfStore *store, GError **error) {
    g_autoptr(HfSchema) schema = hf_schema_of_store(store, false, error);
    if (!schema)
        return false;
    hf_schema_give_warnings(schema, store->context);
    g_autoptr(GPtrArray) found =
        schema->is_open ? hf_find_columns(store, schema, &(HfFilters){0}, NULL, error) : NULL;
    if (schema->is_open && !found)
        return false;
    hf_put_catalog_file(output(), schema, found);
    return true;
}

static bool run(Call *call, GError **error) {
    g_autoptr(HfStore) store = call_open_store(call, call_word(call, 0), NULL, error);
    return store && (call_flag(call, "guess") ? print_guess : print_known)(store, error);
}

static const Flag flags[] = {{"guess", NULL, "propose types from a sample, to be edited", false}, {0}};

const Command schema_command = {
    .name = "schema",
    .usage = "SOURCE [--guess]",
    .summary = "Prints the schema of the records as a catalog file, which -o schema=FILE takes.",
    .example = "hfile schema -o table root/data/default/people --guess > people.json",
    .least_words = 1,
    .most_words = 1,
    .flags = {flags},
    .run = run,
};
