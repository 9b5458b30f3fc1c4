/* The little of Phoenix's SQL that is evaluated here: constants, and columns that equal them. */
#pragma once

#include "record/schema.h"

/* Gives the field its default. That stays unevaluated unless it is a constant of the field's type. */
void hf_field_set_default(HfField *field, const char *sql);

/* `family` is NULL if the statement names none. Returns NULL if there is no such column. */
typedef HfField *HfColumnFinder(void *data, const char *family, const char *name);

/* Sets `required` in the fields that a view's statement names. False if it asks for anything but
 * `column = constant`, joined by AND. */
bool hf_sql_read_view(HfSlice statement, HfColumnFinder *find, void *data);

/* Reads NAME or QUALIFIER.NAME. `*qualifier` is NULL for the first. The caller frees both. */
bool hf_sql_split_name(HfSlice text, char **qualifier, char **name);
