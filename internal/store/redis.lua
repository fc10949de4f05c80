-- The only writer of a desk's hash. It applies a change if the head is as expected, and
-- returns the head as it found it. The caller works out from that what has happened.
--
-- ARGV: the expected format, epoch, token and serial; the new ones; how many entries to trim;
-- how many fields to delete and to put; then those fields, those pairs, and the entries to append.
-- With no new serial, any is accepted and kept: an owner that keeps committing cannot hold off the next.
local key = KEYS[1]
local found = redis.call('HMGET', key, 'format', 'epoch', 'token', 'serial', 'trimmed', 'appended')
local serial = ARGV[8]
if serial == '' then serial, ARGV[4] = found[4] or '0', found[4] or '' end
for i = 1, 4 do
  if (found[i] or '') ~= ARGV[i] then return found end
end
local trimmed, appended = tonumber(found[5] or 0), tonumber(found[6] or 0)
local trim, deletes, puts = tonumber(ARGV[9]), tonumber(ARGV[10]), tonumber(ARGV[11])
if trim < 0 or trim > appended - trimmed then return found end

-- A script that fails keeps its earlier writes. These two change nothing that counts, and fail first where
-- Redis is a replica, denies this user a command, or is full, which it checks at a script's first write alone.
redis.call('HSET', key, 'format', ARGV[5], 'epoch', found[2] or '0', 'serial', found[4] or '0')
redis.call('HDEL', key, '')

-- unpack overflows the stack at about 8,000 values.
local function inChunks(command, first, last)
  for i = first, last, 1000 do
    redis.call(command, key, unpack(ARGV, i, math.min(i + 999, last)))
  end
  return last + 1
end

local at = inChunks('HDEL', 12, 11 + deletes)
at = inChunks('HSET', at, at + 2 * puts - 1)
for i = 1, trim do
  redis.call('HDEL', key, string.format('o:%d', trimmed + i))
end
for i = at, #ARGV do
  appended = appended + 1
  redis.call('HSET', key, string.format('o:%d', appended), ARGV[i])
end
redis.call('HSET', key, 'epoch', ARGV[6], 'token', ARGV[7], 'serial', serial,
  'trimmed', string.format('%d', trimmed + trim), 'appended', string.format('%d', appended))
return found
