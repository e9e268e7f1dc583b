/* Releases the GIL around a call of the library, lets Ctrl-C end the call, and raises its errors. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include <errno.h>

/* The library polls every 2 ms or so. Taking the GIL may wait 5 ms for another thread, so most polls are passed over. */
enum { POLLS_A_LOOK = 16 };

/* Only the main thread handles signals. No other may take the GIL in a recursion: at exit, Python would end it there. */
static unsigned long main_thread;

static int has_signal(void *context) {
    struct call *call = context;
    if (++call->polls % POLLS_A_LOOK != 0) return 0;
    PyEval_RestoreThread(call->state);
    int status = PyErr_CheckSignals();
    call->state = PyEval_SaveThread();
    return status < 0;
}

void release(struct call *call, double effort) {
    *call = (struct call){SMIRNOV_OPTIONS_INIT, NULL, 0};
    call->options.effort = effort;
    if (PyThread_get_thread_ident() == main_thread) call->options.interrupt = has_signal, call->options.context = call;
    call->state = PyEval_SaveThread();
}

static void raise_work_limit(const char *cause) {
    PyObject *errors = PyImport_ImportModule("smirnov._errors");
    PyObject *type = errors ? PyObject_GetAttrString(errors, "WorkLimitError") : NULL;
    if (type) PyErr_SetString(type, cause);
    Py_XDECREF(type);
    Py_XDECREF(errors);
}

int resume(struct call *call, int code) {
    PyEval_RestoreThread(call->state);
    const char *cause = call->options.error ? call->options.error : "an argument is outside the domain";
    if (code == 0 || code == EINTR) return code == 0; /* the signal's handler has set its exception */
    if (code == ENOMEM) PyErr_NoMemory();
    else if (code == ERANGE) raise_work_limit(cause);
    else PyErr_SetString(code == EDOM ? PyExc_ValueError : PyExc_RuntimeError, cause);
    return 0;
}

static int note_main_thread(void *unused) { return (void)unused, main_thread = PyThread_get_thread_ident(), 0; }

/* Python runs a pending call in its main thread, before that thread's next statement. Asking the module `threading`
   would not do: gevent replaces its identifiers. */
static PyObject *find_main_thread(PyObject *module, PyObject *unused) {
    (void)module, (void)unused;
    if (Py_AddPendingCall(note_main_thread, NULL) == 0) return Py_BuildValue("");
    return PyErr_Format(PyExc_RuntimeError, "Python's queue of pending calls is full");
}

PyMethodDef smirnov_control_methods[] = {
    {"find_main_thread", find_main_thread, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};
