// SPDX-License-Identifier: GPL-2.0
/* The hashers of maps: a map's own, and the one that maps with shared_hasher use. */

#include <linux/err.h>
#include <linux/mutex.h>
#include <linux/random.h>

#include "../alloc.h"
#include "../everyday.h"
#include "hasher.h"

static DEFINE_MUTEX(shared_lock);	/* for the pointer, and for each count of users */
static struct map_hasher *shared;	/* NULL while no map uses it */

struct map_hasher *tabhash_map_own_hasher(const u8 *seed, gfp_t account)
{
	struct map_hasher *hasher = tabhash_zalloc_node(sizeof(*hasher), account, NUMA_NO_NODE);

	if (!hasher)
		return NULL;
	hasher->guessable = !seed && !rng_is_initialized();
	hasher->h = tabhash_create_now(NULL, seed, account);
	if (!IS_ERR(hasher->h))
		return hasher;
	kvfree(hasher);
	return NULL;
}

/*
 * A guessable hasher is not handed out once a better one can be drawn. The maps that have it ask
 * again by themselves, and the last of them frees it.
 */
struct map_hasher *tabhash_map_shared_hasher(void)
{
	struct map_hasher *hasher;

	mutex_lock(&shared_lock);
	if (!shared || (shared->guessable && rng_is_initialized())) {
		shared = tabhash_map_own_hasher(NULL, 0);
		if (shared)
			shared->shared = true;
	}
	hasher = shared;
	if (hasher)
		hasher->users++;
	mutex_unlock(&shared_lock);
	return hasher;
}

static bool is_last_user(struct map_hasher *hasher)
{
	bool last;

	mutex_lock(&shared_lock);
	last = !--hasher->users;
	if (last && shared == hasher)
		shared = NULL;
	mutex_unlock(&shared_lock);
	return last;
}

void tabhash_map_put_hasher(struct map_hasher *hasher)
{
	if (!hasher || (hasher->shared && !is_last_user(hasher)))
		return;
	tabhash_destroy(hasher->h);
	kvfree(hasher);
}
