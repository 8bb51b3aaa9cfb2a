/** The user database: users, documents, their history, sessions and signing keys. */
@NullMarked
package dev.muster.server.store;

import org.jspecify.annotations.NullMarked;
