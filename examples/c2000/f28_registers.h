/* The registers of an F28004x that this port uses. Each name is that of C2000Ware's driverlib
 * behind F28_, so that both can be included at once. Addresses and offsets count 16-bit words. */
#ifndef C2000_REGISTERS_H
#define C2000_REGISTERS_H

#include <stdint.h>

#define F28_ADCARESULT_BASE 0x00B00ul
#define F28_ADCBRESULT_BASE 0x00B20ul
#define F28_ADCCRESULT_BASE 0x00B40ul
#define F28_EPWM1_BASE 0x04000ul
#define F28_EPWM2_BASE 0x04100ul
#define F28_EPWM3_BASE 0x04200ul
#define F28_EQEP1_BASE 0x05100ul
#define F28_ADCA_BASE 0x07400ul
#define F28_ADCB_BASE 0x07480ul
#define F28_ADCC_BASE 0x07500ul
#define F28_CPUSYS_BASE 0x5D300ul

#define F28_SYSCTL_O_PCLKCR0 0x22u
#define F28_SYSCTL_PCLKCR0_TBCLKSYNC 0x40000ul

#define F28_EPWM_O_TBCTL 0x00u
#define F28_EPWM_O_TBCTR 0x04u
#define F28_EPWM_O_CMPCTL 0x08u
#define F28_EPWM_O_DBCTL 0x0Cu
#define F28_EPWM_O_AQCTLA 0x40u
#define F28_EPWM_O_AQCTLB 0x42u
#define F28_EPWM_O_DBRED 0x51u
#define F28_EPWM_O_DBFED 0x53u
#define F28_EPWM_O_TBPRD 0x63u
#define F28_EPWM_O_CMPA 0x6Au
#define F28_EPWM_O_CMPB 0x6Cu
#define F28_EPWM_O_TZSEL 0x80u
#define F28_EPWM_O_TZCTL 0x84u
#define F28_EPWM_O_TZOSTFLG 0x95u
#define F28_EPWM_O_TZCLR 0x97u
#define F28_EPWM_O_TZOSTCLR 0x99u
#define F28_EPWM_O_TZFRC 0x9Bu
#define F28_EPWM_O_ETSEL 0xA4u
#define F28_EPWM_O_ETPS 0xA6u
#define F28_EPWM_COUNTER_MODE_UP_DOWN 2u
#define F28_EPWM_TBCTL_PRDLD 0x8u
#define F28_EPWM_TBCTL_FREE_SOFT_S 14u
#define F28_EPWM_EMULATION_FREE_RUN 2u
#define F28_EPWM_COMP_LOAD_ON_CNTR_ZERO 0u
#define F28_EPWM_CMPA_CMPA_S 16u
#define F28_EPWM_CMPB_CMPB_S 16u
#define F28_EPWM_AQ_OUTPUT_LOW_ZERO 0x001u
#define F28_EPWM_AQ_OUTPUT_HIGH_UP_CMPA 0x020u
#define F28_EPWM_AQ_OUTPUT_LOW_DOWN_CMPA 0x040u
#define F28_EPWM_AQ_OUTPUT_HIGH_UP_CMPB 0x200u
#define F28_EPWM_AQ_OUTPUT_LOW_DOWN_CMPB 0x400u
#define F28_EPWM_DBCTL_OUT_MODE_M 0x3u
#define F28_EPWM_DBCTL_POLSEL_S 2u
#define F28_EPWM_TZSEL_OSHT1 0x0100u
#define F28_EPWM_TZSEL_OSHT5 0x1000u
#define F28_EPWM_TZSEL_OSHT6 0x2000u
#define F28_EPWM_TZCTL_TZA_S 0u
#define F28_EPWM_TZCTL_TZB_S 2u
#define F28_EPWM_TZ_ACTION_LOW 2u
#define F28_EPWM_TZOSTFLG_OST1 0x01u
#define F28_EPWM_TZOSTFLG_OST5 0x10u
#define F28_EPWM_TZOSTFLG_OST6 0x20u
#define F28_EPWM_TZCLR_OST 0x4u
#define F28_EPWM_TZFRC_OST 0x4u
#define F28_EPWM_ETSEL_SOCASEL_S 8u
#define F28_EPWM_ETSEL_SOCAEN 0x800u
#define F28_EPWM_SOC_TBCTR_ZERO 1u
#define F28_EPWM_ETPS_SOCAPRD_S 8u

#define F28_ADC_O_CTL1 0x00u
#define F28_ADC_O_CTL2 0x01u
#define F28_ADC_O_INTFLGCLR 0x04u
#define F28_ADC_O_INTSEL1N2 0x07u
#define F28_ADC_O_SOC0CTL 0x10u
#define F28_ADC_O_SOC1CTL 0x12u
#define F28_ADC_O_RESULT0 0x0u
#define F28_ADC_O_RESULT1 0x1u
#define F28_ADC_CTL1_INTPULSEPOS 0x04u
#define F28_ADC_CTL1_ADCPWDNZ 0x80u
#define F28_ADC_CLK_DIV_2_0 2u
#define F28_ADC_INTFLGCLR_ADCINT1 0x1u
#define F28_ADC_INTSEL1N2_INT1E 0x20u
#define F28_ADC_INTSEL1N2_INT1CONT 0x40u
#define F28_ADC_SOC_NUMBER1 1u
#define F28_ADC_SOC0CTL_CHSEL_S 15u
#define F28_ADC_SOC0CTL_TRIGSEL_S 20u
#define F28_ADC_TRIGGER_EPWM1_SOCA 5u

#define F28_EQEP_O_QPOSCNT 0x00u
#define F28_EQEP_O_QPOSMAX 0x04u
#define F28_EQEP_O_QPOSILAT 0x08u
#define F28_EQEP_O_QDECCTL 0x14u
#define F28_EQEP_O_QEPCTL 0x15u
#define F28_EQEP_O_QFLG 0x19u
#define F28_EQEP_O_QCLR 0x1Au
#define F28_EQEP_CONFIG_QUADRATURE 0x0u
#define F28_EQEP_QEPCTL_QPEN 0x8u
#define F28_EQEP_LATCH_RISING_INDEX 0x10u
#define F28_EQEP_POSITION_RESET_MAX_POS 0x1000u
#define F28_EQEP_QEPCTL_FREE_SOFT_S 14u
#define F28_EQEP_EMULATIONMODE_RUNFREE 2u
#define F28_EQEP_QFLG_IEL 0x400u
#define F28_EQEP_QCLR_IEL 0x400u

#ifdef __TMS320C28XX__
#define f28_read16(address) (*(volatile uint16_t *)(address))
#define f28_read32(address) (*(volatile uint32_t *)(address))
#define f28_write16(address, value) (f28_read16(address) = (value))
#define f28_write32(address, value) (f28_read32(address) = (value))
#define f28_unlock() __asm(" EALLOW")
#define f28_lock() __asm(" EDIS")
#else
/* On any other processor, a model of the registers supplies these. */
uint16_t f28_read16(uint32_t address);
uint32_t f28_read32(uint32_t address);
void f28_write16(uint32_t address, uint16_t value);
void f28_write32(uint32_t address, uint32_t value);
void f28_unlock(void);
void f28_lock(void);
#endif

#endif
