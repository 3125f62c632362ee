import { createApp } from 'devil-rest'
import { csv } from 'devil-rest/csv'
import { ready } from '../peers/data.js'
import { routes } from './resources.js'

ready((await createApp({ routes, plugins: [csv()] }).listen({ port: 0 })).port)
