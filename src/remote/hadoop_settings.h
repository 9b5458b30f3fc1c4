/* Hadoop's core-site.xml and hdfs-site.xml. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

/* The absolute path of their folder, where Hadoop's own tools would look; NULL if there is none. */
char *hf_hadoop_folder(void);

/* From a name to its value as written. It is empty if `folder` is NULL or lacks the files. */
GHashTable *hf_hadoop_settings_load(const char *folder, GError **error);

/* Adds those of one file. False if it is malformed. */
bool hf_hadoop_settings_parse(HfSlice text, GHashTable *settings);

/* The value, with each ${NAME} and ${env.NAME} filled in; NULL if it is absent or empty. */
char *hf_hadoop_setting(GHashTable *settings, const char *name_format, ...) G_GNUC_PRINTF(2, 3);
