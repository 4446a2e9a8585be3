/* The public function of fei_go_transport.h. */
#include "_cgo_export.h"
#include "entry.h"

int fei_go_lsc_create_on_transport(const fei_go_transport *transport, const void *comm, fei_go_lsc **out)
{
    ENTER(lscCreateOnTransport(transport, comm, out));
}
