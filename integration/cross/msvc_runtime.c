/* What a library for MSVC takes from that compiler's own runtime, which only Visual Studio has. */
int _fltused;
void *type_info_table __asm__("??_7type_info@@6B@");
__asm__(".globl __chkstk\n__chkstk: jmp ___chkstk_ms");

#ifdef DLL
unsigned _tls_index;
static void *callbacks;
static char start __attribute__((section(".tls"))), end __attribute__((section(".tls$ZZZ")));
const void *const _tls_used[5] = {&start, &end, &_tls_index, &callbacks, 0};
int _DllMainCRTStartup(void) { return 1; }
#endif
