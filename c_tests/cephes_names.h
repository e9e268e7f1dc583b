/* The renaming by which SciPy's C sources reach cephes. */
#ifdef SMIRNOV_CEPHES_PREFIX
#define smirnov cephes_smirnov
#define smirnovc cephes_smirnovc
#define smirnovp cephes_smirnovp
#define smirnovi cephes_smirnovi
#define smirnovci cephes_smirnovci
#define kolmogorov cephes_kolmogorov
#define kolmogc cephes_kolmogc
#define kolmogp cephes_kolmogp
#define kolmogi cephes_kolmogi
#define kolmogci cephes_kolmogci
#endif
