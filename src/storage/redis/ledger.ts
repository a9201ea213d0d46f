/**
 * Lua: the bytes that each owner has stored. `usage:OWNER` maps items to bytes and holds their total, and
 * `expiry:OWNER` orders them by expiry. The items themselves expire through Redis; `used` settles for them.
 */
export const ledgerLua = `
local prefix = ARGV[1]

local function release(owner, item)
  local usage = prefix .. 'usage:' .. owner
  local bytes = redis.call('HGET', usage, item)
  if not bytes then return end
  redis.call('HDEL', usage, item)
  redis.call('ZREM', prefix .. 'expiry:' .. owner, item)
  if redis.call('HINCRBY', usage, 'total', '-' .. bytes) <= 0 then redis.call('DEL', usage) end
end

local function charge(owner, item, bytes, expiry)
  release(owner, item)
  redis.call('HSET', prefix .. 'usage:' .. owner, item, bytes)
  redis.call('HINCRBY', prefix .. 'usage:' .. owner, 'total', bytes)
  redis.call('ZADD', prefix .. 'expiry:' .. owner, expiry, item)
end

local function used(owner, now)
  for _, item in ipairs(redis.call('ZRANGEBYSCORE', prefix .. 'expiry:' .. owner, '-inf', now)) do
    redis.call('ZREM', prefix .. 'jobs:' .. owner, item)
    release(owner, item)
  end
  return tonumber(redis.call('HGET', prefix .. 'usage:' .. owner, 'total') or 0)
end`;
