/* Who we are to S3, and where it is: from the settings, then AWS's variables, then its two profile files. */
#pragma once

#include "base/slice.h"
#include "remote/lease.h"
#include "remote/settings.h"

typedef struct {
    char *name, *config_path, *credentials_path;
    bool has_keys_in_variables;
    char *region, *endpoint, *ca_file; /* the last two may be NULL */
} HfAwsProfile;

bool hf_aws_profile_load(HfAwsProfile *profile, const HfRemoteSettings *settings, GError **error);
void hf_aws_profile_clear(HfAwsProfile *profile);

/* The keys as they are now: it reads the files again, or runs their credential_process in `folder`. */
bool hf_aws_issue(const HfAwsProfile *profile, const char *folder, uint64_t seconds, HfCredential *keys,
                  GError **error);

/* Reads what a credential_process prints. */
bool hf_aws_parse_issued(HfSlice output, HfCredential *keys, GError **error);

/* Adds the keys of one [section] of a profile file to `values`, a table of strings. False if there is none.
 */
bool hf_aws_read_section(HfSlice file, const char *section, GHashTable *values);

/* Whether a region's or a bucket's name can stand in a host's name as one label. */
bool hf_is_host_label(const char *name);
