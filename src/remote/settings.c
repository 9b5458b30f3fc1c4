#include "remote/settings.h"

const HfSetting hf_remote_settings[] = {
    HF_SETTING(HfRemoteSettings, timeout, SECONDS),
    HF_SETTING(HfRemoteSettings, retries, COUNT),
    HF_SETTING(HfRemoteSettings, ca_file, TEXT),
    HF_SETTING(HfRemoteSettings, endpoint, TEXT),
    HF_SETTING(HfRemoteSettings, region, TEXT),
    HF_SETTING(HfRemoteSettings, profile, TEXT),
    HF_SETTING(HfRemoteSettings, hdfs_user, TEXT),
    HF_SETTING(HfRemoteSettings, delegation_token_file, TEXT),
    HF_SETTING(HfRemoteSettings, token_command, TEXT),
    {0},
};
