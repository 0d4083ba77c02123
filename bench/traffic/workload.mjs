// Web traffic as applications log it: random 64-bit ids, UUIDs as text, long URLs, titles in several scripts and
// nanosecond timestamps. The queries are in the manner of ClickBench.
import { dataset } from '../data/dataset.mjs';

const list = (words) => `[${words.map((word) => `'${word}'`)}]`;
const pick = (words, seed) => `${list(words)}[1 + (hash(${seed}) % ${words.length})::INT]`;
/** From 0 up to `count`, with the low numbers far more often. */
const skewed = (seed, count) => `floor(pow((hash(${seed}) % 1000003) / 1000003, 3) * ${count})::BIGINT`;
const randomId = (seed) => `(hash(${seed})::HUGEINT - 9223372036854775808)::BIGINT`;

const SECTIONS = ['news', 'shop', 'blog', 'Search', 'video', 'docs', 'forum', 'account', 'Travel', 'sport'];
const WORDS = [
  ...['Weather', 'recipe', 'Football', 'review', 'cheap', 'Guide', 'tickets', 'music', 'Holiday', 'laptop'],
  ...['Погода', 'новости', 'Купить', 'Straße', 'café', 'Ειδήσεις', '天気予報', '新闻', '뉴스', 'أخبار'],
];
const COUNTRIES = ['US', 'DE', 'BR', 'IN', 'JP', 'FR', 'RU', 'GB', 'NG', 'MX', 'KR', 'ES'];

const urlOf = (page) => `'https://www.site-' || ${skewed(`${page}, 'site'`, 2000)} || '.example.com/'
  || ${pick(SECTIONS, `${page}, 'section'`)} || '/' || md5(${page}::VARCHAR)[:8 + (hash(${page}) % 24)::INT]
  || '?item=' || ${page}`;

function tables(rows) {
  const users = Math.ceil(rows / 6);
  const title = [1, 2, 3, 4].map((place) => pick(WORDS, `page, ${place}`)).join(` || ' ' || `);
  return {
    hits: `SELECT ${randomId("i, 'event'")} AS event_id, ${randomId("visitor, 'user'")} AS user_id,
        md5(visitor || '/' || (hash(i, 'visit') % 3))::UUID::VARCHAR AS session_id,
        make_timestamp_ns(1709251200000000000 + i * ${Math.floor(2592e12 / rows)} + (hash(i) % 60000000000)::BIGINT) AS at_time,
        ${urlOf('page')} AS url,
        CASE WHEN hash(i, 'direct') % 10 < 3 THEN NULL ELSE ${urlOf('source')} END AS referrer,
        ${title} || ' ' || (page % 5000) AS title,
        ${pick(COUNTRIES, "visitor, 'country'")} AS country,
        [200, 200, 200, 200, 200, 304, 404, 500][1 + (hash(i, 'status') % 8)::INT]::SMALLINT AS status,
        (hash(i, 'duration') % 5000)::INT AS duration,
        (((hash(i, 'revenue') % 100000) / 100)::DECIMAL(38, 18)) AS revenue
      FROM (SELECT i, ${skewed("i, 'visitor'", users)} AS visitor, ${skewed("i, 'page'", Math.ceil(rows / 2))} AS page,
        ${skewed("i, 'source'", Math.ceil(rows / 3))} AS source FROM range(${rows}) AS r(i)) ORDER BY i`,
    users: `SELECT ${randomId("i, 'user'")} AS user_id, md5(i || '/0')::UUID::VARCHAR AS first_session,
        ${pick(['free', 'basic', 'pro', 'team'], "i, 'plan'")} AS plan, (18 + hash(i, 'age') % 60)::INT AS age
      FROM range(${users}) AS r(i) ORDER BY i`,
  };
}

const top = (key, from = 'hits') =>
  `SELECT ${key} AS k, count(*) AS n FROM ${from} GROUP BY k ORDER BY n DESC, k LIMIT 10`;

const QUERIES = {
  'distinct users': 'SELECT count(DISTINCT user_id) FROM hits',
  'distinct sessions': 'SELECT count(DISTINCT session_id) FROM hits',
  'top users': top('user_id'),
  'users by country':
    'SELECT country, count(DISTINCT user_id) AS n FROM hits GROUP BY country ORDER BY n DESC, country',
  'group by unique id': `SELECT event_id, user_id, count(*) AS n, sum(duration) AS total FROM hits
    GROUP BY event_id, user_id ORDER BY total DESC, event_id LIMIT 10`,
  'one id': 'SELECT count(*), max(duration) FROM hits WHERE user_id = 5499222360135111660',
  'join on id': `SELECT plan, count(*) AS n, avg(duration) AS mean FROM hits JOIN users USING (user_id)
    GROUP BY plan ORDER BY plan`,
  'join on uuid': `SELECT plan, count(*) AS n FROM hits JOIN users ON session_id = first_session GROUP BY plan ORDER BY plan`,
  'extremes of ids and times': 'SELECT min(event_id), max(event_id), min(at_time), max(at_time) FROM hits',
  'hits by hour': `SELECT date_trunc('hour', at_time) AS hour, count(*) AS n FROM hits GROUP BY hour ORDER BY hour`,
  'a range of time': `SELECT count(*), sum(duration) FROM hits
    WHERE at_time >= '2024-03-10 00:00:00' AND at_time < '2024-03-17 12:30:00'`,
  'user and minute': `SELECT user_id, extract(minute FROM at_time) AS m, count(*) AS n FROM hits
    GROUP BY user_id, m ORDER BY n DESC, user_id, m LIMIT 10`,
  'top urls': top('url'),
  'top titles': top('title', 'hits WHERE status = 200'),
  'hosts of referrers': top("split_part(referrer, '/', 3)", 'hits WHERE referrer IS NOT NULL'),
  'urls in lower case': top('lower(url)'),
  like: "SELECT count(*) FROM hits WHERE url LIKE '%/shop/%9f%'",
  ilike: "SELECT count(*) FROM hits WHERE title ILIKE '%погода%guide%'",
  'lengths and least texts': `SELECT country, avg(length(url)) AS mean, min(url) AS first, max(title) AS last FROM hits
    GROUP BY country ORDER BY country`,
  sessions: `SELECT session_id, count(*) AS n, min(at_time) AS began, max(at_time) AS ended FROM hits
    GROUP BY session_id ORDER BY n DESC, session_id LIMIT 10`,
  'next page': `SELECT count(*) FROM (SELECT url, lead(url) OVER (PARTITION BY user_id ORDER BY at_time) AS next FROM hits)
    WHERE next > url`,
  'latest rows': "SELECT * FROM hits WHERE url LIKE '%video%' ORDER BY at_time DESC, event_id LIMIT 10",
  'first texts': 'SELECT url, event_id FROM hits ORDER BY url, event_id LIMIT 10',
  'deep offset': 'SELECT url, event_id FROM hits ORDER BY url, event_id LIMIT 10 OFFSET 1000000',
  'wide decimals':
    'SELECT country, sum(revenue) AS total, max(revenue) AS most FROM hits GROUP BY country ORDER BY country',
  'a large result': 'SELECT event_id, at_time, url FROM hits WHERE status <> 200',
};

/** @type {import('../harness/measure.mjs').Query[]} */
export const trafficQueries = Object.entries(QUERIES).map(([name, sql], index) => ({
  number: index + 1,
  name,
  sql,
  ordered: /ORDER BY [^)]*$/.test(sql),
}));

/** @param {number} rows */
export const trafficData = (rows) => dataset(`traffic-${rows}`, () => tables(rows));
