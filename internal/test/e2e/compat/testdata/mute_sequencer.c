/* Preloaded into the real jack-dssi-host, which will not start without an ALSA
   sequencer. This one has no descriptors to poll, so no event ever comes. */
#define SUCCEEDS(function) \
    int function() { return 0; }

SUCCEEDS(snd_seq_open)
SUCCEEDS(snd_seq_client_id)
SUCCEEDS(snd_seq_set_client_name)
SUCCEEDS(snd_seq_create_simple_port)
SUCCEEDS(snd_seq_poll_descriptors_count)
SUCCEEDS(snd_seq_poll_descriptors)
