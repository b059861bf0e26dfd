/* The COM server around the test driver. Its folder is named by STRICT_ASIO.
 * It has a second class, which is there only while OTHER_ASIO names a folder for that. */
#define CONST_VTABLE
#include <objbase.h>

static const CLSID strict_class = {0x5d551057, 0xa510, 0x4c0d, {0x9e, 0x57, 0x00, 0x11, 0x22, 0x33, 0x44, 0x55}};
static const CLSID other_class = {0x5d551057, 0xa510, 0x4c0d, {0x9e, 0x57, 0x00, 0x11, 0x22, 0x33, 0x44, 0x66}};
static CLSID asked_class;

static HRESULT factory_query(IClassFactory *self, REFIID iid, void **out)
{
    *out = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IClassFactory) ? self : NULL;
    return *out ? S_OK : E_NOINTERFACE;
}

static ULONG factory_count(IClassFactory *self) { return (void)self, 1; }
static HRESULT factory_lock(IClassFactory *self, BOOL lock) { return (void)self, (void)lock, S_OK; }

static HRESULT factory_create(IClassFactory *self, IUnknown *outer, REFIID iid, void **out)
{
    APTTYPE apartment;
    APTTYPEQUALIFIER qualifier;
    Driver *d = strict_create(getenv(IsEqualCLSID(&asked_class, &other_class) ? "OTHER_ASIO" : "STRICT_ASIO"));
    (void)self, *out = NULL;
    if (outer || !IsEqualIID(iid, &asked_class))
        violation(d, "CoCreateInstance", "the IID is not the CLSID");
    else if (CoGetApartmentType(&apartment, &qualifier) != S_OK || (apartment != APTTYPE_STA && apartment != APTTYPE_MAINSTA))
        violation(d, "CoCreateInstance", "not in a single-threaded apartment");
    else
        return *out = d, S_OK;
    free(d);
    return E_NOINTERFACE;
}

__declspec(dllexport) HRESULT DllGetClassObject(REFCLSID class, REFIID iid, void **out)
{
    static const IClassFactoryVtbl table = {factory_query, factory_count, factory_count, factory_create, factory_lock};
    static IClassFactory factory = {&table};
    int known = IsEqualCLSID(class, &strict_class) || (IsEqualCLSID(class, &other_class) && getenv("OTHER_ASIO"));
    asked_class = *class;
    return known ? factory_query(&factory, iid, out) : CLASS_E_CLASSNOTAVAILABLE;
}
