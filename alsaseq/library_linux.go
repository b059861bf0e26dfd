package alsaseq

import (
	"sync"

	"dssihost/internal/sys/asound"
)

const (
	openDuplex   = 3
	openNonblock = 1

	portTypeMIDI        = 1 << 1
	portTypeSoftware    = 1 << 17
	portTypeApplication = 1 << 20
	portTypeHardware    = 1 << 16

	queueDirect        = 253
	addressUnknown     = 253
	addressSubscribers = 254

	eventPortUnsubscribed eventKind = 67
)

var lib struct {
	open, close, clientID, setClientName, setInputPool, setInputBuffer, createPort, pollDescriptors uintptr
	input, outputDirect                                                                             uintptr

	clientInfoSize, clientInfoSetClient, nextClient, clientInfoClient, clientInfoName, clientInfoProcess uintptr

	portInfoSize, portInfoSetClient, portInfoSetPort, nextPort      uintptr
	portInfoAddress, portInfoName, portInfoCapability, portInfoType uintptr

	linkSize, linkSetSender, linkSetDest, subscribe, unsubscribe uintptr

	querySize, querySetRoot, querySetIndex, querySubscribers, queryAddress uintptr
}

var bind = sync.OnceValue(func() error {
	return asound.Bind(map[string]*uintptr{
		"snd_seq_open":                      &lib.open,
		"snd_seq_close":                     &lib.close,
		"snd_seq_client_id":                 &lib.clientID,
		"snd_seq_set_client_name":           &lib.setClientName,
		"snd_seq_set_client_pool_input":     &lib.setInputPool,
		"snd_seq_set_input_buffer_size":     &lib.setInputBuffer,
		"snd_seq_create_simple_port":        &lib.createPort,
		"snd_seq_poll_descriptors":          &lib.pollDescriptors,
		"snd_seq_event_input":               &lib.input,
		"snd_seq_event_output_direct":       &lib.outputDirect,
		"snd_seq_client_info_sizeof":        &lib.clientInfoSize,
		"snd_seq_client_info_set_client":    &lib.clientInfoSetClient,
		"snd_seq_query_next_client":         &lib.nextClient,
		"snd_seq_client_info_get_client":    &lib.clientInfoClient,
		"snd_seq_client_info_get_name":      &lib.clientInfoName,
		"snd_seq_client_info_get_pid":       &lib.clientInfoProcess,
		"snd_seq_port_info_sizeof":          &lib.portInfoSize,
		"snd_seq_port_info_set_client":      &lib.portInfoSetClient,
		"snd_seq_port_info_set_port":        &lib.portInfoSetPort,
		"snd_seq_query_next_port":           &lib.nextPort,
		"snd_seq_port_info_get_addr":        &lib.portInfoAddress,
		"snd_seq_port_info_get_name":        &lib.portInfoName,
		"snd_seq_port_info_get_capability":  &lib.portInfoCapability,
		"snd_seq_port_info_get_type":        &lib.portInfoType,
		"snd_seq_port_subscribe_sizeof":     &lib.linkSize,
		"snd_seq_port_subscribe_set_sender": &lib.linkSetSender,
		"snd_seq_port_subscribe_set_dest":   &lib.linkSetDest,
		"snd_seq_subscribe_port":            &lib.subscribe,
		"snd_seq_unsubscribe_port":          &lib.unsubscribe,
		"snd_seq_query_subscribe_sizeof":    &lib.querySize,
		"snd_seq_query_subscribe_set_root":  &lib.querySetRoot,
		"snd_seq_query_subscribe_set_index": &lib.querySetIndex,
		"snd_seq_query_port_subscribers":    &lib.querySubscribers,
		"snd_seq_query_subscribe_get_addr":  &lib.queryAddress,
	})
})
