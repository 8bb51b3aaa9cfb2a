/** The UE and service configuration documents of TS 24.484. */
@NullMarked
package dev.muster.core.configuration;

import org.jspecify.annotations.NullMarked;
