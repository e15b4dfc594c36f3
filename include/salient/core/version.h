/**
 * @file
 * @brief The library's version.
 */
#ifndef SALIENT_CORE_VERSION_H
#define SALIENT_CORE_VERSION_H

#define SAL_VERSION_MAJOR 1        /**< Changes if the API ever breaks. */
#define SAL_VERSION_MINOR 0        /**< Changes when the API grows. */
#define SAL_VERSION_PATCH 0        /**< Changes for corrections. */
#define SAL_VERSION_STRING "1.0.0" /**< The three numbers as text. */

#endif
