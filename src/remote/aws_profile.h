/* Who we are to S3, and where it is: from the settings, then AWS's variables, then its two profile files. */
#pragma once

#include "base/error.h"
#include "base/slice.h"
#include "remote/settings.h"

/* Each is NULL if nothing gives it. With no key, requests go unsigned. */
typedef struct {
    char *key_id, *secret, *token, *region, *endpoint, *ca_file;
} HfAwsProfile;

bool hf_aws_profile_load(HfAwsProfile *profile, const HfRemoteSettings *settings, GError **error);
void hf_aws_profile_clear(HfAwsProfile *profile);

/* Adds the keys of one [section] of a profile file to `values`, a table of strings. False if there is none.
 */
bool hf_aws_read_section(HfSlice file, const char *section, GHashTable *values);

/* Whether a region's or a bucket's name can stand in a host's name as one label. */
bool hf_is_host_label(const char *name);
