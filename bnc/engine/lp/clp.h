/* The part of Clp_C_Interface.h that clp.py calls. */
void *Clp_newModel(void);
void Clp_deleteModel(void *);
void Clp_loadProblem(void *, int, int, const int *, const int *, const double *, const double *,
                     const double *, const double *, const double *, const double *);
void Clp_addRows(void *, int, const double *, const double *, const int *, const int *, const double *);
void Clp_deleteRows(void *, int, const int *);
void Clp_chgColumnLower(void *, const double *);
void Clp_chgColumnUpper(void *, const double *);
void Clp_setLogLevel(void *, int);
void Clp_scaling(void *, int);
void Clp_setPrimalTolerance(void *, double);
void Clp_setDualTolerance(void *, double);
void Clp_setDualObjectiveLimit(void *, double);
void Clp_setMaximumIterations(void *, int);
int Clp_dual(void *, int);
int Clp_status(void *);
int Clp_secondaryStatus(void *);
int Clp_numberRows(void *);
int Clp_numberIterations(void *);
int Clp_getNumElements(void *);
double *Clp_primalColumnSolution(void *);
double *Clp_dualRowSolution(void *);
double *Clp_infeasibilityRay(void *);
void Clp_freeRay(void *, double *);
unsigned char *Clp_statusArray(void *);
void Clp_copyinStatus(void *, const unsigned char *);
