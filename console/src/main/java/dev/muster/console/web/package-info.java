/** What every page stands on: routes, sessions, forgery checks, rendering and the API. */
@NullMarked
package dev.muster.console.web;

import org.jspecify.annotations.NullMarked;
